//! `match`, `if let` and `matches!`, on variables and on data.

use super::expressions::is_look_up;
use super::*;

/// What a pattern is matched with.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Variable(Type),
    /// Data at a variable index, whose integer type is not known here.
    LookUp(Type),
    Data(Type, Int),
    /// An `Option<u8>`.
    Option,
    /// An optional variable.
    Optional,
}

impl Generator {
    pub fn match_value(&mut self, ty: Type, mode: Mode, depth: usize) -> Expr {
        let mode = self.unmixed(mode);
        let subject = if mode == Mode::Variable && !self.dice.one_in(4) { mode } else { Mode::Data };
        let spelling = self.dice.pick(&[Spelling::Match, Spelling::Match, Spelling::IfLet]);
        let mut is_first = true;
        let written = self.matching(spelling, subject, depth, |this| {
            // The first arm has a variable, so that it is plain whether the whole is data.
            let is_data = mode == Mode::Variable && !std::mem::take(&mut is_first) && this.dice.one_in(2);
            let depth = this.dice.below(depth + 1);
            this.expr(ty, if is_data { Mode::Data } else { mode }, depth)
        });
        Expr::Match(ty, written.into())
    }

    pub fn matches(&mut self, mode: Mode, depth: usize) -> Expr {
        let mut bodies =
            [("true", 1), ("false", 0)].into_iter().map(|(text, value)| Expr::Constant(text.into(), value));
        let written = self.matching(Spelling::Matches, mode, depth, |_| bodies.next().unwrap());
        Expr::Match(Type::Bool, written.into())
    }

    /// A generator's `if let`.
    pub fn let_clause(&mut self) -> Clause {
        let (subject, part) = self.part(Mode::Data, 1);
        let pattern = self.pattern(part, true, self.scope.len(), false);
        Clause::IfLet(pattern, subject)
    }

    pub fn matching<Body>(
        &mut self,
        spelling: Spelling,
        mode: Mode,
        depth: usize,
        mut body: impl FnMut(&mut Self) -> Body,
    ) -> Match<Body> {
        let (is_on_variables, count) = (mode == Mode::Variable, if self.dice.one_in(4) { 2 } else { 1 });
        let (mut subjects, parts): (Vec<_>, Vec<_>) =
            self.modes(mode, count).into_iter().map(|mode| self.part(mode, depth / count)).unzip();
        let subject = if count == 1 { subjects.remove(0) } else { Expr::Tuple(subjects) };
        let (tested, mut arms) = (if spelling == Spelling::Match { 1 + self.dice.below(2) } else { 1 }, Vec::new());
        if let (Spelling::Match, true, [Part::Variable(ty) | Part::LookUp(ty) | Part::Data(ty, _)]) =
            (spelling, self.dice.one_in(2), &parts[..])
            && *ty != Type::Int
        {
            let arms = self.all_values(*ty).into_iter().map(|pattern| Arm { pattern, guard: None, body: body(self) });
            return Match { spelling, subject, arms: arms.collect() };
        }
        for arm in 0..=tested {
            arms.push(self.scoped(|this| {
                let has_guard = arm < tested && spelling != Spelling::IfLet && this.dice.one_in(2);
                let is_open =
                    arm == tested || has_guard && this.dice.one_in(2) && (arm > 0 || spelling == Spelling::Match);
                let pattern = if arm == tested && spelling != Spelling::Match {
                    Pattern::Wild
                } else {
                    this.patterns(&parts, is_open, is_on_variables)
                };
                // Rust runs a guard once for each alternative that matches.
                let may_repeat = !is_on_variables && pattern.to_string().contains('|');
                let guard = (has_guard && !may_repeat).then(|| {
                    let mode = if is_on_variables { this.dice.pick(&[mode, mode, Mode::Data]) } else { this.rust() };
                    this.expr(Type::Bool, mode, 0)
                });
                Arm { pattern, guard, body: body(this) }
            }));
        }
        Match { spelling, subject, arms }
    }

    fn part(&mut self, mode: Mode, depth: usize) -> (Expr, Part) {
        let (ty, int) = (self.any_type(), self.int());
        if mode == Mode::Variable {
            if let Some(optional) = self.dice.one_in(5).then(|| self.optional()).flatten() {
                return (optional, Part::Optional);
            }
            let subject = self.expr(ty, mode, depth);
            let part = if is_look_up(&subject) { Part::LookUp(ty) } else { Part::Variable(ty) };
            (subject, part)
        } else if self.has_inputs && self.dice.one_in(4) {
            (self.ticked(Expr::Input("d.some")), Part::Option)
        } else {
            (self.expr(ty, Mode::Rust(int), depth), Part::Data(ty, int))
        }
    }

    /// A pattern for the whole subject. Unless it is open to every value, it tests a variable if there is one.
    fn patterns(&mut self, parts: &[Part], is_open: bool, is_on_variables: bool) -> Pattern {
        let is_variable = |part: &Part| matches!(part, Part::Variable(_) | Part::LookUp(_) | Part::Optional);
        let (certain, depth) = (parts.iter().position(is_variable).unwrap_or(0), self.scope.len());
        let mut patterns = Vec::new();
        for (i, part) in parts.iter().enumerate() {
            let tests = !is_open && (i == certain || self.dice.one_in(2));
            patterns.push(self.pattern(*part, tests, depth, is_on_variables && !is_variable(part)));
        }
        if patterns.len() == 1 { patterns.remove(0) } else { Pattern::Tuple(patterns) }
    }

    /// A pattern for one part. The names from `depth` on in the scope are in the same pattern.
    fn pattern(&mut self, part: Part, tests: bool, depth: usize, is_beside_variable: bool) -> Pattern {
        let (ty, sort) = match part {
            Part::Variable(ty) | Part::LookUp(ty) => (ty, Sort::Variables(ty, 0)),
            Part::Data(Type::Int, int) => (Type::Int, Sort::Exact(int)),
            Part::Data(ty, int) => (ty, Sort::Plain(ty, int)),
            Part::Option | Part::Optional if !tests => return Pattern::Wild,
            Part::Optional if self.dice.one_in(4) => return Pattern::Optional(None),
            Part::Optional => {
                let tests = self.dice.one_in(3);
                return Pattern::Optional(Some(self.pattern(Part::Variable(Type::Int), tests, depth, false).into()));
            }
            Part::Option if self.dice.one_in(5) => return Pattern::Option(None),
            Part::Option => {
                let tests = self.dice.one_in(3);
                let inner = self.pattern(Part::Data(Type::Int, U8), tests, depth, is_beside_variable);
                return Pattern::Option(Some(inner.into()));
            }
        };
        let test = tests.then(|| match self.dice.below(4) {
            0 => Pattern::Or(vec![self.values(ty, part), self.values(ty, part)]),
            _ => self.values(ty, part),
        });
        if !is_beside_variable && self.dice.one_in(3) == tests {
            let name = Pattern::Bind(self.binding(sort, self.scope.len() - depth), test.map(Box::new));
            if let Sort::Exact(int) = sort { Pattern::Typed(int, name.into()) } else { name }
        } else {
            test.unwrap_or(Pattern::Wild)
        }
    }

    fn values(&mut self, ty: Type, part: Part) -> Pattern {
        let (is_signed, takes_constants) = match part {
            Part::Data(_, int) => (int.is_signed, int == I32),
            _ => (part == Part::Variable(ty), part == Part::Variable(ty)),
        };
        let low = self.dice.within(if is_signed { -2 } else { 0 }, 2);
        let high = low + self.dice.within(1, 2);
        match (ty, self.dice.below(9)) {
            (Type::Bool | Type::Enum, _) => self.all_values(ty).remove(0),
            (_, 0) => Pattern::Values(format!("{low}..={high}"), low, high),
            (_, 1) => Pattern::Values(format!("{low}..{high}"), low, high - 1),
            (_, 2) => Pattern::Values(format!("{high}.."), high, i128::MAX),
            (_, 3) => Pattern::Values(format!("..={low}"), i128::MIN, low),
            (_, 4) if takes_constants => Pattern::Values("TWO".into(), 2, 2),
            // Without its path, the macro refuses a constant in lower case.
            (_, 5) if takes_constants => Pattern::Values("self::one".into(), 1, 1),
            _ => Pattern::Values(low.to_string(), low, low),
        }
    }

    /// A pattern for each value of a `bool` or the enum, in any order.
    fn all_values(&mut self, ty: Type) -> Vec<Pattern> {
        let texts = if ty == Type::Bool {
            vec!["false".into(), "true".into()]
        } else {
            VARIANTS.map(|name| format!("E::{name}")).to_vec()
        };
        let mut patterns: Vec<_> = (0..).zip(texts).map(|(value, text)| Pattern::Values(text, value, value)).collect();
        self.dice.shuffle(&mut patterns);
        patterns
    }
}
