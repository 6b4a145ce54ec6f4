//! Some of the states or modes, in words.

/// A note names this many, and counts the others.
const NAMED: usize = 6;

/// `state 2 was`, `states 1 and 3 were`, or `states 1, 2, 3, 4, 5, 6 and 10 more were`, for indices that count from 0.
pub fn were(noun: &str, indices: &[usize]) -> String {
    let verb = if indices.len() == 1 { "was" } else { "were" };
    format!("{} {verb}", named(noun, indices))
}

/// The same without the verb.
pub fn named(noun: &str, indices: &[usize]) -> String {
    let places = indices
        .iter()
        .take(NAMED)
        .map(|index| (index + 1).to_string());
    let mut names: Vec<String> = places.collect();
    if indices.len() > NAMED {
        names.push(format!("{} more", indices.len() - NAMED));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        format!("{noun} {last}")
    } else {
        format!("{noun}s {} and {last}", names.join(", "))
    }
}
