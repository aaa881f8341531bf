//! Keeping text in a CSV file from being computed by a spreadsheet.
//!
//! A spreadsheet that expects another separator ignores a cell's quotes and splits it. So an
//! apostrophe goes wherever such a piece could start a formula, and an import takes it off again.

use std::borrow::Cow;

const SEPARATORS: [char; 5] = [',', ';', '\t', '\r', '\n'];
const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// Where a piece starts that could be a formula, from the last to the first. Apostrophes are
/// looked past, so that taking one off again is never ambiguous.
fn formula_starts(text: &str) -> Vec<usize> {
    let (mut starts, mut formula) = (Vec::new(), false);
    for (at, character) in text.char_indices().rev() {
        if formula && SEPARATORS.contains(&character) {
            starts.push(at + 1);
        }
        let passed_over = character.is_whitespace() || matches!(character, '\'' | '"');
        formula = FORMULA_SIGNS.contains(&character) || (formula && passed_over);
    }
    starts.extend(formula.then_some(0));
    starts
}

pub(crate) fn guard(mut text: String) -> String {
    formula_starts(&text).into_iter().for_each(|at| text.insert(at, '\''));
    text
}

pub(crate) fn unguard(text: &str) -> Cow<'_, str> {
    if !text.contains('\'') {
        return text.into();
    }
    let mut starts = formula_starts(text);
    let kept = text.char_indices().filter(|(at, character)| {
        let at_start = starts.pop_if(|start| start == at).is_some();
        !(at_start && *character == '\'')
    });
    kept.map(|(_, character)| character).collect()
}
