//! Values that are picked by a word, which is the same on the command line and in an address.

use crate::solve::Least;

pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each value with its word, and then any other words that are taken for it.
    const WORDS: &[(Self, &[&str])];

    fn all() -> impl Iterator<Item = Self> {
        Self::WORDS.iter().map(|&(value, _)| value)
    }

    fn words(self) -> &'static [&'static str] {
        Self::WORDS.iter().find(|(value, _)| *value == self).expect("each value has a word").1
    }

    fn word(self) -> &'static str {
        self.words()[0]
    }

    /// In any letter case.
    fn of_word(text: &str) -> Option<Self> {
        Self::all().find(|value| value.words().iter().any(|word| word.eq_ignore_ascii_case(text)))
    }
}

impl Choice for Least {
    const WORDS: &[(Self, &[&str])] = &[(Self::Terms, &["terms"]), (Self::Largest, &["largest"])];
}
