//! The list of trusted keys, as under ALLOWED SIGNERS in ssh-keygen(1).

use std::time::SystemTime;

use ssh_key::public::KeyData;

use crate::options::Options;
use crate::{Error, principals, public};

const BLANK: [char; 2] = [' ', '\t'];

/// Who may sign, with which key, and when.
///
/// Each line is `principals [options] type base64 [comment]`.
///
/// | option | effect |
/// |---|---|
/// | `namespaces="…"` | the patterns must match [`NAMESPACE`](crate::NAMESPACE) |
/// | `valid-after="…"`, `valid-before="…"` | `YYYYMMDD[HHMM[SS]]`, in local time unless `Z` follows |
/// | `cert-authority` | the key itself may not sign; signatures by SSH certificates are always refused |
#[derive(Clone, Debug)]
pub struct AllowedSigners {
    entries: Vec<Entry>,
    /// The number of each malformed line, and what is wrong with it.
    skipped: Vec<(usize, String)>,
}

#[derive(Clone, Debug)]
struct Entry {
    line: usize,
    principals: Vec<String>,
    options: Options,
    /// `None` for a kind of key that is unknown here, and so matches no signature.
    key: Option<KeyData>,
}

impl AllowedSigners {
    /// Reads the text of an allowed-signers file, as [`from_bytes`](Self::from_bytes) does.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_bytes(text.as_bytes())
    }

    /// Reads an allowed-signers file: UTF-8 with or without a byte-order mark, or UTF-16 with one.
    /// Bytes that are not UTF-8 do no harm in a comment, and show as `\xNN` in a principal.
    ///
    /// As in `ssh-keygen`, a malformed line is [`skipped`](Self::skipped), which is safe because a line
    /// can only grant. A list with nothing but malformed lines is refused. A key of an unknown kind is
    /// no error. A time without `Z` consults the system's time zone.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        match bytes {
            [0xff, 0xfe, rest @ ..] => Self::from_utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => Self::from_utf16(rest, u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, rest @ ..] => Self::from_lines(rest),
            _ => Self::from_lines(bytes),
        }
    }

    fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Self, Error> {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        let mut text = String::new();
        for character in char::decode_utf16(units) {
            text.push(character.map_err(|_| Error::AllowedSigners {
                line: 1 + text.matches('\n').count(),
                reason: "the text is not valid UTF-16".to_owned(),
            })?);
        }
        Self::from_lines(text.as_bytes())
    }

    fn from_lines(bytes: &[u8]) -> Result<Self, Error> {
        let (mut entries, mut skipped) = (Vec::new(), Vec::new());
        for (line, text) in (1..).zip(bytes.split(|&byte| byte == b'\n').map(content)) {
            if matches!(text.trim_ascii_start(), [] | [b'#', ..]) {
                continue;
            }
            match Entry::parse(line, text) {
                Ok(entry) => entries.push(entry),
                Err(reason) => skipped.push((line, reason)),
            }
        }
        let list = Self { entries, skipped };
        let first_fault = list.skipped().next();
        match first_fault {
            Some(fault) if list.entries.is_empty() => Err(fault),
            _ => Ok(list),
        }
    }

    /// An [`Error::AllowedSigners`] for each malformed line, to be shown as a warning.
    pub fn skipped(&self) -> impl Iterator<Item = Error> {
        let faults = self.skipped.iter().cloned();
        faults.map(|(line, reason)| Error::AllowedSigners { line, reason })
    }

    /// The principals of every line that lets `key` sign at `now`, or else why its first line does not.
    pub(crate) fn authenticate(
        &self,
        key: &KeyData,
        now: SystemTime,
    ) -> Result<Vec<String>, Error> {
        let fingerprint = public::fingerprint(key);
        let mut principals = Vec::new();
        let mut refusal = None;
        for entry in self
            .entries
            .iter()
            .filter(|entry| entry.key.as_ref() == Some(key))
        {
            if let Err(error) = entry.options.permit(now, entry.line, &fingerprint) {
                refusal.get_or_insert(error);
                continue;
            }
            for principal in &entry.principals {
                if !principals.contains(principal) {
                    principals.push(principal.clone());
                }
            }
        }
        if principals.is_empty() {
            return Err(refusal.unwrap_or_else(|| self.not_listed(fingerprint)));
        }
        Ok(principals)
    }

    fn not_listed(&self, fingerprint: String) -> Error {
        match self.skipped.first().cloned() {
            None => Error::NotListed { fingerprint },
            Some((line, reason)) => Error::NotListedOrSkipped {
                fingerprint,
                line,
                reason,
            },
        }
    }
}

impl Entry {
    fn parse(line: usize, text: &[u8]) -> Result<Self, String> {
        let (names, rest) = principals::split(text)?;
        // From here on only ASCII has a meaning.
        let rest = String::from_utf8_lossy(rest);
        let fields: Vec<_> = split_unquoted(&rest, &BLANK)
            .filter(|field| !field.is_empty())
            .take(3)
            .collect();
        let is_key = |field: &str| {
            let base64 = field.replace(public::WHITE_SPACE, "");
            base64.starts_with(public::BASE64_START)
        };
        let is_type = |field: &str| !field.contains(['=', '"', ',']) && field != "cert-authority";
        let starts_with_type = || public::known_kind(&String::from_utf8_lossy(&names)).is_some();
        let (options, kind, base64) = match fields[..] {
            [kind, base64, ..] if is_type(kind) && is_key(base64) => {
                (Options::default(), kind, base64)
            }
            [options, kind, base64] if is_type(kind) && is_key(base64) => (
                Options::parse(split_unquoted(options, &[',']))?,
                kind,
                base64,
            ),
            [base64, ..] if is_key(base64) && starts_with_type() => {
                return Err(
                    "the key has no principal; put the signer's name or address before it"
                        .to_owned(),
                );
            }
            _ => {
                return Err(
                    "expected `principals [options] key-type key`, with every quote closed"
                        .to_owned(),
                );
            }
        };
        let key = public::known_kind(kind).map(|kind| public::decode(&kind, base64));
        Ok(Self {
            line,
            key: key.transpose()?,
            principals: principals::parse(&names)?,
            options,
        })
    }
}

/// What OpenSSH sees of a line: neither its indent, nor anything from a NUL on.
fn content(line: &[u8]) -> &[u8] {
    let is_blank = |byte: &&u8| BLANK.contains(&char::from(**byte));
    let indent = line.iter().take_while(is_blank).count();
    let end = line.iter().position(|&byte| byte == 0);
    &line[indent..end.unwrap_or(line.len())]
}

/// Splits at the `separators` that stand outside double quotes.
fn split_unquoted<'a>(text: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    let (mut quoted, mut escaped) = (false, false);
    text.split(move |c| {
        quoted ^= c == '"' && !escaped;
        escaped = c == '\\';
        !quoted && separators.contains(&c)
    })
}
