//! The options on a line of allowed signers.

use std::time::SystemTime;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;

use crate::pattern::list_matches;
use crate::text::excerpt;
use crate::{Error, NAMESPACE};

/// The limits that a line puts on its key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    cert_authority: bool,
    namespaces: Option<String>,
    valid_after: Option<Timestamp>,
    valid_before: Option<Timestamp>,
}

impl Options {
    /// Reads the options, already split at their commas. An error is the reason alone, without the line.
    pub(crate) fn parse<'a>(items: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let mut options = Self::default();
        for item in items {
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
                    .replace(parse_time(&value()?)?)
                    .is_some(),
                "valid-before" => options
                    .valid_before
                    .replace(parse_time(&value()?)?)
                    .is_some(),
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
            .is_some_and(|(after, before)| before <= after)
        {
            return Err("`valid-before` is not later than `valid-after`".to_owned());
        }
        Ok(options)
    }

    /// Succeeds if the key on `line` may sign at `now`. As in OpenSSH, both end seconds are valid.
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
            .is_some_and(|list| !list_matches(list, NAMESPACE))
        {
            Err(Error::NamespaceNotAllowed { fingerprint, line })
        } else if let Some(time) = self.valid_after.filter(|time| now < time.as_second()) {
            Err(Error::NotYetValid {
                fingerprint,
                line,
                time: time.to_string(),
            })
        } else if let Some(time) = self.valid_before.filter(|time| now > time.as_second()) {
            Err(Error::Expired {
                fingerprint,
                line,
                time: time.to_string(),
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

/// Reads `YYYYMMDD[HHMM[SS]]`, in local time unless `Z` or `UTC` follows.
fn parse_time(text: &str) -> Result<Timestamp, String> {
    let upper = text.to_ascii_uppercase();
    let (digits, zone) = match upper
        .strip_suffix('Z')
        .or_else(|| upper.strip_suffix("UTC"))
    {
        Some(digits) => (digits, TimeZone::UTC),
        None => (upper.as_str(), TimeZone::system()),
    };
    let time = civil_time(digits).and_then(|civil| zone.to_timestamp(civil).ok());
    time.filter(|time| time.as_second() > 0).ok_or_else(|| {
        format!(
            "`{}` is not a time after 1970 in the form YYYYMMDD[HHMM[SS]][Z]",
            excerpt(text)
        )
    })
}

fn civil_time(digits: &str) -> Option<DateTime> {
    if !matches!(digits.len(), 8 | 12 | 14) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let pair = |at: usize| {
        digits
            .get(at..at + 2)
            .and_then(|pair| pair.parse().ok())
            .unwrap_or(0)
    };
    DateTime::new(
        digits[..4].parse().ok()?,
        pair(4),
        pair(6),
        pair(8),
        pair(10),
        pair(12),
        0,
    )
    .ok()
}
