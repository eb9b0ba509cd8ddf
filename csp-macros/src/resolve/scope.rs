//! The names that are in scope inside one item.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;

use super::spelling::{is_among, same_hygiene};
use super::{Assertion, Binding, Expr, Field, Kind, Names, Objective, Propagate, Site, Type};
use crate::errors::Errors;
use crate::syntax::{self, Cursor};

/// A name in scope.
pub struct Entry {
    pub name: Ident,
    /// Without any `r#`.
    pub text: String,
    pub binding: Binding,
    /// Whether it is plainly a closure or a function.
    pub is_callable: bool,
    /// Whether `cfg` removes what binds it.
    pub is_removed: bool,
    /// If it is a closure that is left to Rust, what tells it from the others.
    pub closure: Option<String>,
}

/// The closures of an item.
#[derive(Default)]
pub struct Closures {
    /// Those in plain Rust that are called with variables. The item is resolved again once another is found.
    pub inlined: Vec<String>,
    /// The names that are in Rust's scope but not in that of the closures whose bodies are being resolved.
    pub hidden: Vec<Ident>,
    /// How many calls are open, and how many there have been.
    pub depth: usize,
    pub calls: usize,
}

/// The soft constraints and the labels of a model.
#[derive(Default)]
pub struct Annotations {
    /// The position of the last statement at the top of the model that has a soft constraint, and that of the one at
    /// hand.
    pub last_soft: Option<usize>,
    pub top: usize,
    /// How many sites there are up to the end of that last statement.
    pub sites_with_soft: usize,
    pub is_in_objective: bool,
    /// Whether the objective needs the penalty before that last statement.
    pub is_penalty_early: bool,
    /// The names whose values depend on the penalty.
    pub penalised: Vec<Ident>,
    /// The attributes that wait for the names of a loop.
    pub pending: Vec<syn::Attribute>,
}

/// The weight of the constraints at some place.
#[derive(Clone, Copy, Default)]
pub enum Softness {
    #[default]
    Hard,
    /// Its position among the pending attributes.
    Pending(usize),
    /// The site of the statement that has evaluated it.
    Known(usize),
}

/// Resolves one item.
pub struct Resolver<'a> {
    pub names: &'a Names,
    pub errors: &'a mut Errors,
    /// Innermost last.
    pub bindings: Vec<Entry>,
    /// Whether `cfg` removes the statement at hand.
    pub is_removed: bool,
    /// The model's own `const` items.
    pub constants: Vec<Ident>,
    /// Whether any data so far can change.
    pub may_mutate: bool,
    /// How many locals have been made.
    pub locals: usize,
    /// The type that each use has asked of a shared operand of unknown type, by its slot.
    pub shared_uses: Vec<(usize, Type)>,
    /// The type that each use has asked of a name of unknown type, by the name's position in `bindings`.
    pub uses: Vec<(usize, Type)>,
    pub assertions: Vec<Assertion>,
    /// The paths that have been called and lead out of the block.
    pub targets: Vec<String>,
    pub fields: Vec<Field>,
    /// The model's Rust items.
    pub items: TokenStream,
    pub imports: super::imports::Imports,
    pub sites: Vec<Site>,
    pub objective: Option<Objective>,
    pub closures: Closures,
    pub annotations: Annotations,
    /// The path of each model that is a part, with the position of the first field of that type.
    pub parts: Vec<(String, usize)>,
    pub unknown_part: Option<syn::Path>,
    pub collections: Vec<syn::Path>,
    /// What each variable is, that `cfg` keeps.
    pub shapes: Vec<(Ident, Binding)>,
    /// Whether the item is a named constraint or a function.
    pub is_named_item: bool,
    /// Whether the list at hand is that of a `search`, which takes variables of any kind.
    pub is_searching: bool,
    /// The variables that the model declares anywhere.
    pub declared: Vec<String>,
}

/// What stands around a statement.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub nested: bool,
    pub looped: bool,
    /// Whether an `if` on variables does.
    pub guarded: bool,
    /// Whether the innermost condition is on variables.
    pub undecided: bool,
    /// How many conditions on data lie between it and the innermost loop; `None` unless it may leave that loop.
    pub branches: Option<usize>,
    pub propagate: Option<Propagate>,
    pub softness: Softness,
    /// The position among the pending attributes of a label.
    pub label: Option<usize>,
}

impl Surroundings {
    /// What stands around a branch that data chooses.
    pub fn branch(self) -> Self {
        Self { branches: self.branches.map(|outer| outer + 1), undecided: false, ..self }
    }

    /// What stands around a branch that variables choose.
    pub fn guarded(self) -> Self {
        Self { guarded: true, undecided: true, branches: None, ..self }
    }
}

impl<'a> Resolver<'a> {
    pub fn new(names: &'a Names, errors: &'a mut Errors) -> Self {
        Self {
            names,
            errors,
            bindings: Vec::new(),
            is_removed: false,
            constants: Vec::new(),
            may_mutate: false,
            locals: 0,
            shared_uses: Vec::new(),
            uses: Vec::new(),
            assertions: Vec::new(),
            targets: Vec::new(),
            fields: Vec::new(),
            items: TokenStream::new(),
            imports: Default::default(),
            sites: Vec::new(),
            objective: None,
            closures: Closures::default(),
            annotations: Annotations::default(),
            parts: Vec::new(),
            unknown_part: None,
            collections: Vec::new(),
            shapes: Vec::new(),
            is_named_item: false,
            is_searching: false,
            declared: Vec::new(),
        }
    }

    pub fn bind(&mut self, name: &Ident, binding: Binding) {
        let (name, text) = (name.clone(), name.unraw().to_string());
        self.bindings.push(Entry {
            name,
            text,
            binding,
            is_callable: false,
            is_removed: self.is_removed,
            closure: None,
        });
    }

    /// Where in the bindings `name` is. As in Rust, one of its spelling that another macro wrote does not hide it.
    pub fn position(&self, name: &Ident) -> Option<usize> {
        let text = name.unraw().to_string();
        let is_visible = |entry: &Entry| entry.text == text && (self.is_removed || !entry.is_removed);
        let mut spelt = self.bindings.iter().enumerate().rev().filter(|entry| is_visible(entry.1)).peekable();
        let innermost = spelt.next()?;
        if spelt.peek().is_none() {
            return Some(innermost.0);
        }
        Some(
            [innermost].into_iter().chain(spelt).find(|entry| same_hygiene(&entry.1.name, name)).unwrap_or(innermost).0,
        )
    }

    pub fn lookup(&self, name: &Ident) -> Option<&Binding> {
        self.position(name).map(|position| &self.bindings[position].binding)
    }

    /// Whether `name` is a closure or a function that the model itself has.
    pub fn is_callable(&self, name: &Ident) -> bool {
        self.position(name)
            .map_or_else(|| self.imports.has_function(&name.to_string()), |at| self.bindings[at].is_callable)
    }

    /// Whether a call of `name` is the built-in `penalty()`, which only a model with soft constraints has.
    pub fn is_penalty(&self, name: &Ident) -> bool {
        name == "penalty"
            && self.annotations.last_soft.is_some()
            && !self.is_callable(name)
            && !self.names.signatures.contains_key("penalty")
    }

    /// Whether data that the model has bound is among these tokens.
    pub fn mentions_data(&self, tokens: &TokenStream) -> bool {
        tokens.clone().into_iter().any(|token| match token {
            TokenTree::Group(group) => self.mentions_data(&group.stream()),
            TokenTree::Ident(name) => matches!(self.lookup(&name), Some(Binding::Data)),
            _ => false,
        })
    }

    /// Runs `body`, and then forgets the names that it bound.
    pub fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bindings.len();
        let value = body(self);
        self.bindings.truncate(outer);
        self.uses.retain(|entry| entry.0 < outer);
        value
    }

    /// Reports a mistake, and gives an expression to go on with.
    pub fn invalid(&mut self, tokens: impl ToTokens, message: impl std::fmt::Display) -> Expr {
        self.errors.at(&tokens, message);
        Expr::invalid(tokens)
    }

    /// Whether a variable may be among these tokens, other than to take a length. It errs toward
    /// yes, for it does not see what generators and patterns bind.
    pub fn may_hold_variable(&self, tokens: &TokenStream) -> bool {
        self.holds_other_than(tokens, &[])
    }

    /// Whether Rust cannot evaluate `expr`, for it has a variable, a generator or `in`.
    pub fn is_beyond_rust(&self, expr: &syntax::Expr) -> bool {
        self.may_hold_variable(&expr.tokens) || expr.is_not_rust()
    }

    /// Whether a variable may be among these tokens, where the names `hidden` are bound anew.
    pub fn holds_other_than(&self, tokens: &TokenStream, hidden: &[Ident]) -> bool {
        let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
        let hidden = &[hidden, &closure_parameters(&tokens)].concat();
        let punct = |at: usize| match tokens.get(at) {
            Some(TokenTree::Punct(punct)) => Some((punct.as_char(), punct.spacing())),
            _ => None,
        };
        tokens.iter().enumerate().any(|(at, token)| match token {
            TokenTree::Group(group) => match arguments_of_matches(&tokens[..at], group) {
                Some((value, bound, guard)) => {
                    self.holds_other_than(&value, hidden)
                        || self.holds_other_than(&guard, &[hidden, &bound[..]].concat())
                }
                None => self.holds_other_than(&group.stream(), hidden),
            },
            TokenTree::Ident(name)
                if self.is_penalty(name)
                    && matches!(tokens.get(at + 1), Some(TokenTree::Group(it)) if it.stream().is_empty()) =>
            {
                !matches!(punct(at.wrapping_sub(1)), Some(('.' | ':', _)))
                    || punct(at.wrapping_sub(2)) == Some(('.', Spacing::Joint))
            }
            TokenTree::Ident(name)
                if !is_among(name, hidden) && self.lookup(name).is_some_and(Binding::may_be_variable) =>
            {
                let is_member = matches!(punct(at.wrapping_sub(1)), Some(('.', _)))
                    && punct(at.wrapping_sub(2)) != Some(('.', Spacing::Joint));
                let end =
                    at + 1 + tokens[at + 1..].iter().take_while(|token| matches!(token, TokenTree::Group(_))).count();
                let is_length = matches!(punct(end), Some(('.', Spacing::Alone)))
                    && tokens.get(end + 1).is_some_and(|method| ["len", "is_empty"].contains(&&*method.to_string()));
                match self.lookup(name) {
                    Some(shape @ Binding::Compound { .. }) => !is_member && !leads_to_data(shape, &tokens[at + 1..]),
                    _ => !is_member && !is_length,
                }
            }
            _ => false,
        })
    }
}

/// Whether the subscripts and members in `tokens` lead from `shape` to data, such as a length.
fn leads_to_data(shape: &Binding, tokens: &[TokenTree]) -> bool {
    let is_range = |index: &Group| {
        let mut cursor = Cursor::inside(index, 0);
        cursor.until(|cursor| cursor.at("..") || cursor.at("..="));
        !cursor.is_empty()
    };
    let (next, rest) = match tokens {
        [TokenTree::Group(index), rest @ ..] => {
            (if is_range(index) { Some(shape.clone()) } else { shape.indexed() }, rest)
        }
        [TokenTree::Punct(dot), TokenTree::Ident(name), rest @ ..] if dot.as_char() == '.' => match rest {
            [TokenTree::Group(call), rest @ ..] if call.delimiter() == Delimiter::Parenthesis => {
                if shape.tells_data(name) {
                    return true;
                }
                (shape.values().filter(|_| name == "values"), rest)
            }
            _ => (shape.field(name), rest),
        },
        _ => return false,
    };
    next.is_some_and(|next| leads_to_data(&next, rest))
}

/// The value, the names that the pattern binds and the guard, if `group` ends a call of `matches!`.
fn arguments_of_matches(before: &[TokenTree], group: &Group) -> Option<(TokenStream, Vec<Ident>, TokenStream)> {
    let [.., TokenTree::Ident(name), TokenTree::Punct(bang)] = before else { return None };
    (name == "matches" && bang.as_char() == '!').then_some(())?;
    let mut cursor = Cursor::inside(group, 0);
    let value = cursor.until(|cursor| cursor.at(","));
    cursor.advance();
    let pattern = cursor.parse(syn::Pat::parse_multi_with_leading_vert).ok()?;
    let is_whole = cursor.is_empty() || cursor.at("if") || cursor.at(",");
    is_whole.then(|| (value, super::bound::bindings_in(&pattern), cursor.until(|_| false)))
}

/// The names between the bars, if these tokens are a closure.
fn closure_parameters(tokens: &[TokenTree]) -> Vec<Ident> {
    let is_bar = |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == '|');
    let mut rest = tokens.iter().skip_while(|token| matches!(token, TokenTree::Ident(word) if word == "move"));
    if !rest.next().is_some_and(is_bar) {
        return Vec::new();
    }
    let (mut open, mut names): (Vec<_>, _) = (rest.take_while(|token| !is_bar(token)).cloned().collect(), Vec::new());
    while let Some(token) = open.pop() {
        match token {
            TokenTree::Group(group) => open.extend(group.stream()),
            TokenTree::Ident(name) => names.push(name),
            _ => {}
        }
    }
    names
}

impl Expr {
    /// Stands for an expression with a mistake. Any type will do for it, and it may pass for data.
    pub fn invalid(tokens: impl ToTokens) -> Self {
        Self::new(Kind::Literal(0), Type::Unknown, tokens.to_token_stream())
    }
}
