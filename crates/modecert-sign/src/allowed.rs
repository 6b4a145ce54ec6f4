//! The list of trusted keys, as under ALLOWED SIGNERS in ssh-keygen(1).

use std::time::SystemTime;

use ssh_key::public::KeyData;
use ssh_key::{Algorithm, PublicKey};

use crate::options::Options;
use crate::pattern::list_matches;
use crate::text::{excerpt, printable, without_bom};
use crate::{Error, public};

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
    /// Reads the text of an allowed-signers file.
    ///
    /// One malformed line or unknown option refuses the whole list, where `ssh-keygen` would skip the
    /// line. A key of an unknown kind is no error. A time without `Z` consults the system's time zone.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut entries = Vec::new();
        for (line, text) in (1..).zip(without_bom(text).lines().map(str::trim_ascii)) {
            if !text.is_empty() && !text.starts_with('#') {
                let entry = Entry::parse(line, text);
                entries.push(entry.map_err(|reason| Error::AllowedSigners { line, reason })?);
            }
        }
        Ok(Self { entries })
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
            return Err(refusal.unwrap_or(Error::NotListed { fingerprint }));
        }
        Ok(principals)
    }
}

impl Entry {
    fn parse(line: usize, text: &str) -> Result<Self, String> {
        let fields: Vec<_> = split_unquoted(text, &BLANK)
            .filter(|field| !field.is_empty())
            .take(4)
            .collect();
        // Every key starts with the length of its type's name, whose three high bytes are zero.
        let is_key = |field: &str| field.starts_with("AAAA");
        let is_type = |field: &str| !field.contains(['=', '"', ',']) && field != "cert-authority";
        let (principals, options, kind, base64) = match fields[..] {
            [principals, kind, base64, ..] if is_type(kind) && is_key(base64) => {
                (principals, Options::default(), kind, base64)
            }
            [principals, options, kind, base64] if is_type(kind) && is_key(base64) => (
                principals,
                Options::parse(split_unquoted(options, &[',']))?,
                kind,
                base64,
            ),
            [kind, base64, ..] if is_key(base64) && is_known(kind) => {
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
        let key = is_known(kind)
            .then(|| PublicKey::from_openssh(&format!("{kind} {base64}")))
            .transpose();
        let key = key.map_err(|error| {
            format!(
                "the {kind} key is damaged: {}",
                printable(&error.to_string())
            )
        })?;
        let key = key.map(|key| key.key_data().clone());
        Ok(Self {
            line,
            principals: parse_principals(principals)?,
            options,
            key,
        })
    }
}

/// Whether `kind` names a type of key whose signatures can be checked.
fn is_known(kind: &str) -> bool {
    use Algorithm::{Ecdsa, Ed25519, Rsa, SkEcdsaSha2NistP256, SkEd25519};
    matches!(
        Algorithm::new(kind),
        Ok(Ed25519 | Ecdsa { .. } | Rsa { .. } | SkEd25519 | SkEcdsaSha2NistP256)
    )
}

/// The patterns as written, less any that the list itself negates.
fn parse_principals(field: &str) -> Result<Vec<String>, String> {
    let list = field
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(field);
    if list.contains('"') {
        return Err(format!(
            "quotes must enclose the whole list of principals in `{}`",
            excerpt(field)
        ));
    }
    let negated = |pattern: &str| pattern.starts_with('!');
    let kept: Vec<_> = list
        .split(',')
        .filter(|pattern| negated(pattern) || (!pattern.is_empty() && list_matches(list, pattern)))
        .collect();
    if kept.iter().all(|pattern| negated(pattern)) {
        return Err(format!("the principals `{}` match nobody", excerpt(field)));
    }
    Ok(kept.into_iter().map(printable).collect())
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
