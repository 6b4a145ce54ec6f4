//! OpenSSH's patterns, as under PATTERNS in ssh_config(5).

/// OpenSSH matches nothing against a list that has a longer pattern.
const LONGEST_PATTERN: usize = 1022;

/// Whether some pattern of the comma-separated `list` matches `name`, and no negated one does.
pub(crate) fn list_matches(list: &[u8], name: &[u8]) -> bool {
    let mut matched = false;
    for item in list.split(|&byte| byte == b',') {
        let negated = item.strip_prefix(b"!");
        let pattern = negated.unwrap_or(item);
        if pattern.len() > LONGEST_PATTERN {
            return false;
        }
        if matches(pattern, name) {
            if negated.is_some() {
                return false;
            }
            matched = true;
        }
    }
    matched
}

/// `*` stands for any bytes and `?` for one. Going back only to the last `*` keeps the time quadratic.
fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let (mut p, mut n) = (0, 0);
    let mut last_star = None;
    while n < name.len() {
        match (pattern.get(p), last_star) {
            (Some(b'*'), _) => {
                p += 1;
                last_star = Some((p, n));
            }
            (Some(&byte), _) if byte == b'?' || byte == name[n] => (p, n) = (p + 1, n + 1),
            (_, Some((after_star, start))) => {
                (p, n) = (after_star, start + 1);
                last_star = Some((p, n));
            }
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(|&byte| byte == b'*')
}
