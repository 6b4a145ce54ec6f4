//! The options on a line of allowed signers.

use std::time::SystemTime;

use crate::pattern::list_matches;
use crate::text::excerpt;
use crate::time::{Time, in_utc};
use crate::{Error, NAMESPACE};

/// The limits that a line puts on its key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    cert_authority: bool,
    namespaces: Option<String>,
    valid_after: Option<Time>,
    valid_before: Option<Time>,
}

impl Options {
    /// Reads the options, already split at their commas. An error is the reason alone, without the line.
    pub(crate) fn parse<'a>(items: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let mut options = Self::default();
        let mut items = items.peekable();
        while let Some(item) = items.next() {
            let (name, value) = item.split_once('=').unwrap_or((item, ""));
            let name = name.to_ascii_lowercase();
            let value = || {
                unquote(value)
                    .ok_or_else(|| format!("`{name}` needs a value in double quotes: {name}=\"…\""))
            };
            let repeated = match name.as_str() {
                "cert-authority" if !item.contains('=') => {
                    options.cert_authority = true;
                    false
                }
                "namespaces" => options.namespaces.replace(value()?).is_some(),
                "valid-after" => options
                    .valid_after
                    .replace(Time::parse(&value()?)?)
                    .is_some(),
                "valid-before" => options
                    .valid_before
                    .replace(Time::parse(&value()?)?)
                    .is_some(),
                // OpenSSH passes over a stray comma, except at the end.
                "" if item.is_empty() && items.peek().is_some() => false,
                "" => return Err("an option has no name; look for a stray comma".to_owned()),
                _ => {
                    return Err(format!(
                        "unknown option `{}`; the options are namespaces, valid-after, valid-before \
                         and cert-authority, and principals are joined by commas with no space",
                        excerpt(item)
                    ));
                }
            };
            if repeated {
                return Err(format!("`{name}` is given twice"));
            }
        }
        if options
            .valid_after
            .zip(options.valid_before)
            .is_some_and(|(after, before)| before.latest <= after.latest)
        {
            return Err("`valid-before` is not later than `valid-after`".to_owned());
        }
        Ok(options)
    }

    /// Succeeds if the key on `line` may sign at `now`. As in OpenSSH, both end seconds are valid.
    /// A time that can mean two moments is taken at the stricter one.
    pub(crate) fn permit(
        &self,
        now: SystemTime,
        line: usize,
        fingerprint: &str,
    ) -> Result<(), Error> {
        let now = match now.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(elapsed) => i64::try_from(elapsed.as_secs()).unwrap_or(i64::MAX),
            Err(_) => i64::MIN,
        };
        let fingerprint = fingerprint.to_owned();
        if self.cert_authority {
            Err(Error::CertAuthority { fingerprint, line })
        } else if self
            .namespaces
            .as_ref()
            .is_some_and(|list| !list_matches(list.as_bytes(), NAMESPACE.as_bytes()))
        {
            Err(Error::NamespaceNotAllowed { fingerprint, line })
        } else if let Some(time) = self.valid_after.filter(|time| now < time.latest) {
            Err(Error::NotYetValid {
                fingerprint,
                line,
                time: in_utc(time.latest),
            })
        } else if let Some(time) = self.valid_before.filter(|time| now > time.earliest) {
            Err(Error::Expired {
                fingerprint,
                line,
                time: in_utc(time.earliest),
            })
        } else {
            Ok(())
        }
    }
}

/// The text between double quotes, in which `\"` stands for a quote.
fn unquote(value: &str) -> Option<String> {
    let inner = value.strip_prefix('"')?.strip_suffix('"')?;
    let one_string = !inner.ends_with('\\') && !inner.replace("\\\"", "").contains('"');
    one_string.then(|| inner.replace("\\\"", "\""))
}
