//! Text as it comes from files: armour, byte-order marks and control characters.

use zeroize::Zeroizing;

/// The width at which OpenSSH wraps Base64, and the only one that `ssh-key` reads.
const ARMOUR_WIDTH: usize = 70;

/// Drops the byte-order mark that Windows editors add.
pub(crate) fn without_bom(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

/// Escapes whatever could move the cursor, reorder a line or hide in it.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars() {
        match c {
            '"' | '\'' | '\\' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown
}

/// As [`printable`], with `\xNN` for each byte that is not UTF-8.
pub(crate) fn printable_bytes(bytes: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in bytes.utf8_chunks() {
        shown += &printable(chunk.valid());
        shown += &chunk.invalid().escape_ascii().to_string();
    }
    shown
}

/// Quotes the start of `text` for a message; the wrong file can have a line of any length.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// The system's words for `error`, without its number.
pub(crate) fn io_reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    printable(text.split(" (os error").next().unwrap_or_default())
}

/// Restores the white space of an armoured block, which mail, editors and git all alter.
pub(crate) fn rewrap(text: &str, label: &str) -> Result<Zeroizing<String>, String> {
    let (begin, end) = (
        format!("-----BEGIN {label}-----"),
        format!("-----END {label}-----"),
    );
    let text = without_bom(text).trim();
    let rest = text
        .strip_prefix(&begin)
        .ok_or_else(|| format!("it does not start with `{begin}`"))?;
    let (body, tail) = rest
        .split_once(&end)
        .ok_or_else(|| format!("it is cut short before `{end}`"))?;
    if !tail.is_empty() {
        return Err(format!("text follows `{end}`"));
    }

    // Growing the string would leave copies of a private key behind.
    let mut block = Zeroizing::new(String::with_capacity(2 * text.len()));
    block.push_str(&begin);
    for (index, c) in body
        .chars()
        .filter(|c| !c.is_ascii_whitespace())
        .enumerate()
    {
        if index % ARMOUR_WIDTH == 0 {
            block.push('\n');
        }
        block.push(c);
    }
    block.extend(["\n", &end, "\n"]);
    Ok(block)
}
