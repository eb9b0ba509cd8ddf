//! Generated rules as users see them.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::fmt::{self, Write};

use super::RelationTable;
use super::layout::{Values, bits};
use super::program::Rule;

/// Membership rules of a relation, from its `minimal_rules()` or `rules()`. Prints a rule a line.
#[derive(Clone, Copy)]
pub struct MembershipRules {
    pub(super) relation: &'static RelationTable,
    pub(super) encoded: &'static [u8],
}

/// A rule such as `y in {F, U} -> z != T`: once each domain lies within its set in the premise,
/// the values in the conclusions go.
#[derive(Clone, Copy)]
pub struct MembershipRule {
    pub(super) relation: &'static RelationTable,
    pub(super) rule: Rule,
}

/// An iterator over [`MembershipRules`].
#[derive(Clone, Debug)]
pub struct MembershipRuleIter {
    rules: MembershipRules,
    positions: std::ops::Range<usize>,
}

impl MembershipRules {
    /// The number of rules. Conclusions with the same premise count as one rule.
    #[inline]
    pub fn len(&self) -> usize {
        self.relation.rule_count(self.encoded)
    }

    /// Whether there is no rule.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.encoded.is_empty()
    }

    /// The rules, in the order in which they are scheduled.
    #[inline]
    pub fn iter(&self) -> MembershipRuleIter {
        MembershipRuleIter { rules: *self, positions: 0..self.len() }
    }
}

impl MembershipRule {
    /// Each column that the premise mentions, by position, with the values that it allows. A
    /// Boolean is 0 or 1 and a variant is its position in its enum.
    #[inline]
    pub fn premise(&self) -> Vec<(usize, Vec<i64>)> {
        let Some(supports) = self.relation.supports() else { return Vec::new() };
        let allowed = supports.filter(supports.values()) & !self.rule.excluded;
        let tested = self.by_column(self.rule.excluded).map(|(_, values)| !values.is_empty());
        let columns = self.by_column(allowed).zip(tested);
        columns.filter_map(|(column, tested)| tested.then_some(column)).collect()
    }

    /// Each value that the rule removes, after the position of its column.
    #[inline]
    pub fn conclusions(&self) -> Vec<(usize, i64)> {
        let columns = self.by_column(self.rule.removed);
        columns.flat_map(|(i, values)| values.into_iter().map(move |value| (i, value))).collect()
    }

    #[inline]
    fn by_column(&self, values: Values) -> impl Iterator<Item = (usize, Vec<i64>)> {
        let fields = self.relation.supports().into_iter().flat_map(|supports| supports.fields());
        let columns = fields.zip(self.relation.columns).map(move |(field, column)| {
            bits(field.of(values)).map(|position| column.first + position as i64).collect()
        });
        columns.enumerate()
    }
}

impl fmt::Display for MembershipRule {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (columns, mut text) = (self.relation.columns, String::new());
        for (i, values) in &self.premise() {
            write!(text, "{}{} in {{", if text.is_empty() { "" } else { ", " }, columns[*i].name)?;
            for (position, &value) in values.iter().enumerate() {
                write!(text, "{}{}", if position == 0 { "" } else { ", " }, columns[*i].label(value))?;
            }
            text.push('}');
        }
        text += if text.is_empty() { "true -> " } else { " -> " };
        for (position, &(i, value)) in self.conclusions().iter().enumerate() {
            write!(
                text,
                "{}{} != {}",
                if position == 0 { "" } else { ", " },
                columns[i].name,
                columns[i].label(value)
            )?;
        }
        f.pad(&text)
    }
}

impl fmt::Debug for MembershipRule {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for MembershipRule {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.relation, other.relation) && self.rule == other.rule
    }
}

impl Eq for MembershipRule {}

impl fmt::Display for MembershipRules {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|rule| writeln!(f, "{rule}"))
    }
}

impl fmt::Debug for MembershipRules {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl Iterator for MembershipRuleIter {
    type Item = MembershipRule;

    #[inline]
    fn next(&mut self) -> Option<MembershipRule> {
        let MembershipRules { relation, encoded } = self.rules;
        Some(MembershipRule { relation, rule: relation.decode_rule(encoded, self.positions.next()?) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl ExactSizeIterator for MembershipRuleIter {}

impl IntoIterator for MembershipRules {
    type Item = MembershipRule;
    type IntoIter = MembershipRuleIter;

    #[inline]
    fn into_iter(self) -> MembershipRuleIter {
        self.iter()
    }
}

impl IntoIterator for &MembershipRules {
    type Item = MembershipRule;
    type IntoIter = MembershipRuleIter;

    #[inline]
    fn into_iter(self) -> MembershipRuleIter {
        self.iter()
    }
}
