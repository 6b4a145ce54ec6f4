//! The library's messages in Python's terms: keywords for flags, and functions for the files of arrays.

use modecert::Error;

/// Settings whose names have a hyphen, and those that a message gives as flags.
const SETTINGS: [&str; 17] = [
    "columns",
    "false-alarm",
    "inconclusive",
    "max-error",
    "max-photons",
    "mode-transmittance",
    "nbar",
    "overlap",
    "per-pulse",
    "phase-noise",
    "priors",
    "probe",
    "reference-nbar",
    "task",
    "thermal",
    "time-limit",
    "transmittance",
];
const FAMILIES: [&str; 7] = [
    "coherent", "devices", "gaussian", "gram", "rewards", "states", "vectors",
];

/// How the user has given the modes.
#[derive(Clone, Copy)]
pub enum Voice {
    Files,
    Arrays,
}

impl Voice {
    pub fn say(self, message: &str) -> String {
        let message = message.replace(":FILE --", ":FILE with --");
        match self {
            Self::Files => in_keywords(&message),
            Self::Arrays => in_keywords(&for_arrays(&message)),
        }
    }

    pub fn say_all(self, messages: &[String]) -> Vec<String> {
        messages.iter().map(|message| self.say(message)).collect()
    }

    pub fn error(self, error: Error) -> Error {
        match error {
            Error::Input(message) => Error::Input(self.say(&message)),
            other => other,
        }
    }
}

/// `--max-error 1e-6` as `max_error=1e-6`, and `max-error` as `max_error`. Quoted text is the user's, and stays.
pub fn in_keywords(message: &str) -> String {
    let mut words = message.split(' ').peekable();
    let (mut spoken, mut is_quoted) = (Vec::new(), false);
    while let Some(word) = words.next() {
        let (core, mark) = split_mark(word);
        let name = core.strip_prefix("--").unwrap_or(core);
        let is_setting = !is_quoted && SETTINGS.contains(&name);
        is_quoted ^= word.matches(['`', '"']).count() % 2 == 1;
        if !is_setting {
            spoken.push(word.to_owned());
            continue;
        }
        let keyword = name.replace('-', "_");
        let is_flag = name != core;
        let value = words.next_if(|next| is_flag && mark.is_empty() && is_value_of(name, next));
        spoken.push(match value.map(split_mark) {
            Some((value, "")) if words.peek().is_some_and(|next| next.starts_with("--")) => {
                format!("{keyword}={},", literal(value))
            }
            Some((value, mark)) => format!("{keyword}={}{mark}", literal(value)),
            None if is_flag && name == "columns" => format!("columns=True{mark}"),
            None => format!("{keyword}{mark}"),
        });
    }
    spoken.join(" ")
}

/// `states:FILE` as `mc.states()`, for a user who has given an array.
fn for_arrays(message: &str) -> String {
    FAMILIES.iter().fold(message.to_owned(), |message, family| {
        let call = format!("mc.{family}()");
        message
            .replace(&format!("`{family}:FILE`"), &call)
            .replace(&format!("{family}:FILE"), &call)
    })
}

/// A word, and the punctuation after it.
fn split_mark(word: &str) -> (&str, &str) {
    word.split_at(word.trim_end_matches([',', ';', ':', '.', ')']).len())
}

fn is_value_of(name: &str, word: &str) -> bool {
    matches!(name, "task" | "probe") || word.starts_with(|c: char| c.is_ascii_digit())
}

fn literal(value: &str) -> String {
    match value.parse::<f64>() {
        Ok(_) => value.into(),
        Err(_) => format!("{value:?}"),
    }
}
