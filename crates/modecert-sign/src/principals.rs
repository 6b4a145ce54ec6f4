//! The principals that start a line of allowed signers. They are bytes, in no particular encoding.

use crate::pattern::list_matches;
use crate::text::{excerpt, printable_bytes};

/// What ends the principals. The later fields of a line end only at a space or a tab.
const SEPARATORS: &[u8] = b" \t\r";

/// Splits a line into its list of principals, without quotes, and the rest.
///
/// As in OpenSSH, a quote may open anywhere in the list, the next one ends the list, and a backslash
/// escapes nothing.
pub(crate) fn split(line: &[u8]) -> Result<(Vec<u8>, &[u8]), String> {
    let plain_end = line
        .iter()
        .position(|byte| *byte == b'"' || SEPARATORS.contains(byte));
    let (plain, mut rest) = line.split_at(plain_end.unwrap_or(line.len()));
    let mut list = plain.to_vec();
    if let [b'"', quoted @ ..] = rest {
        let close = quoted.iter().position(|&byte| byte == b'"');
        let close = close.ok_or("a quote in the principals is not closed")?;
        list.extend(&quoted[..close]);
        rest = &quoted[close + 1..];
    }
    let gap = rest.iter().take_while(|byte| SEPARATORS.contains(byte));
    Ok((list, &rest[gap.count()..]))
}

/// The patterns as written, less any that the list itself negates.
pub(crate) fn parse(list: &[u8]) -> Result<Vec<String>, String> {
    let negated = |pattern: &[u8]| pattern.starts_with(b"!");
    let kept: Vec<_> = list
        .split(|&byte| byte == b',')
        .filter(|pattern| negated(pattern) || (!pattern.is_empty() && list_matches(list, pattern)))
        .collect();
    if kept.iter().all(|pattern| negated(pattern)) {
        let list = excerpt(&String::from_utf8_lossy(list));
        return Err(format!("the principals `{list}` match nobody"));
    }
    Ok(kept.into_iter().map(printable_bytes).collect())
}
