//! Writes the strict grammar, with no more brackets than it needs.

/// How tightly a piece of text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Sum,
    Product,
    Power,
    Atom,
    Decimal,
}

/// An expression in the strict grammar, with its sign kept apart.
pub(super) struct Term {
    negative: bool,
    text: String,
    rank: Rank,
}

impl Term {
    pub fn decimal(text: &str) -> Self {
        Self {
            negative: false,
            text: text.into(),
            rank: Rank::Decimal,
        }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self {
            negative: false,
            text: text.into(),
            rank: Rank::Atom,
        }
    }

    pub fn call(name: &str, argument: Self) -> Self {
        Self::atom(format!("{name}({})", argument.into_text()))
    }

    pub fn is_decimal(&self) -> bool {
        self.rank == Rank::Decimal
    }

    pub fn is_minus_one(&self) -> bool {
        self.negative && self.text == "1"
    }

    pub fn negated(self) -> Self {
        Self {
            negative: !self.negative,
            ..self
        }
    }

    pub fn into_text(self) -> String {
        if self.negative && self.text != "0" {
            format!("-{}", self.at_least(Rank::Product))
        } else {
            self.text
        }
    }

    /// The text without its sign, in brackets if it binds less tightly than `rank`.
    fn at_least(self, rank: Rank) -> String {
        if self.rank < rank {
            format!("({})", self.text)
        } else {
            self.text
        }
    }

    pub fn plus(self, other: Self) -> Self {
        match (&*self.text, &*other.text) {
            (_, "0") => self,
            ("0", _) => other,
            _ => {
                let sign = if other.negative { "-" } else { "+" };
                let text = self.into_text() + sign + &other.at_least(Rank::Product);
                Self {
                    negative: false,
                    text,
                    rank: Rank::Sum,
                }
            }
        }
    }

    pub fn times(self, other: Self) -> Self {
        let negative = self.negative != other.negative;
        let (text, rank) = match (&*self.text, &*other.text) {
            ("1", _) => (other.text, other.rank),
            (_, "1") | ("0", "i") => (self.text, self.rank),
            (_, "i") if self.is_decimal() => (self.text + "i", Rank::Product),
            _ => (
                self.at_least(Rank::Product) + "*" + &other.at_least(Rank::Product),
                Rank::Product,
            ),
        };
        Self {
            negative,
            text,
            rank,
        }
    }

    pub fn over(self, other: Self) -> Self {
        let negative = self.negative != other.negative;
        if other.text == "1" {
            return Self { negative, ..self };
        }
        let text = self.at_least(Rank::Product) + "/" + &other.at_least(Rank::Power);
        Self {
            negative,
            text,
            rank: Rank::Product,
        }
    }

    pub fn sqrt(self) -> Self {
        if self.is_minus_one() {
            Self::atom("i")
        } else {
            Self::call("sqrt", self)
        }
    }

    /// The principal value, for the exponents that the strict grammar can express.
    pub fn power(self, exponent: Self) -> Option<Self> {
        if exponent.text.bytes().all(|byte| byte.is_ascii_digit()) {
            let base = if self.negative {
                format!("({})", self.into_text())
            } else {
                self.at_least(Rank::Atom)
            };
            Some(Self {
                negative: false,
                text: base + "^" + &exponent.into_text(),
                rank: Rank::Power,
            })
        } else if self.is_minus_one() {
            Some(Self::call(
                "exp",
                Self::atom("i").times(Self::atom("pi")).times(exponent),
            ))
        } else if matches!(&*exponent.text, "0.5" | "1/2") {
            Some(if exponent.negative {
                Self::decimal("1").over(self.sqrt())
            } else {
                self.sqrt()
            })
        } else {
            None
        }
    }
}
