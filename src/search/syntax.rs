//! The syntax of a query: quotes, `OR`, `-word` and fields. Descriptions and text each give the result their own meaning.

const QUOTES: [char; 6] = ['"', '„', '“', '”', '«', '»'];

/// A part of the description that a term is limited to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum QueryField {
    Title,
    Person,
    Shelfmark,
}

impl QueryField {
    fn by_name(name: &str) -> Option<Self> {
        match name.to_lowercase().as_str() {
            "title" | "titel" => Some(Self::Title),
            "person" | "author" | "autor" => Some(Self::Person),
            "shelfmark" | "signatur" => Some(Self::Shelfmark),
            _ => None,
        }
    }
}

/// What stands between two spaces, or within quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct QueryTerm {
    pub field: Option<QueryField>,
    pub text: String,
}

/// A query as the reader wrote it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query {
    /// Each entry has the terms that `OR` joins, of which one must match.
    pub required: Vec<Vec<QueryTerm>>,
    pub excluded: Vec<QueryTerm>,
    /// Its syntax made no sense, so all of it is taken for words.
    pub is_taken_as_words: bool,
}

/// A stretch of a query, before its signs are read.
struct Chunk<'a> {
    /// What stands before an opening quote, or else all of it.
    bare: &'a str,
    quoted: Option<&'a str>,
}

/// A quote that is never closed reaches to the end.
fn chunks(written: &str) -> Vec<Chunk<'_>> {
    let mut chunks = Vec::new();
    let mut rest = written.trim_start();
    while !rest.is_empty() {
        let is_end = |letter: char| letter.is_whitespace() || QUOTES.contains(&letter);
        let (bare, after) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
        let Some(within) = after.strip_prefix(QUOTES) else {
            chunks.push(Chunk { bare, quoted: None });
            rest = after.trim_start();
            continue;
        };
        let (quoted, after) = within.split_once(QUOTES).unwrap_or((within, ""));
        let is_prefix = bare.ends_with(':') || matches!(bare, "" | "-");
        if !is_prefix {
            chunks.push(Chunk { bare, quoted: None });
        }
        chunks.push(Chunk {
            bare: if is_prefix { bare } else { "" },
            quoted: Some(quoted),
        });
        rest = after.trim_start();
    }
    chunks
}

/// Whether `name:value` looks like the field of another catalogue, and not like a URL, a URN or a DOI.
fn looks_like_field(name: &str, value: &str) -> bool {
    let is_word = name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_alphabetic());
    is_word && !value.is_empty() && !value.contains([':', '/'])
}

impl Chunk<'_> {
    fn is_or(&self) -> bool {
        self.is_word(&["OR", "ODER"])
    }

    fn has_words(&self) -> bool {
        let mut stretches = [self.bare, self.quoted.unwrap_or_default()].into_iter();
        stretches.any(|stretch| stretch.contains(char::is_alphanumeric))
    }

    fn is_word(&self, words: &[&str]) -> bool {
        self.quoted.is_none() && words.contains(&self.bare)
    }

    /// Whether it is a field's name and its colon, with a space before the value.
    fn is_bare_field(&self) -> bool {
        let name = self.bare.trim_start_matches('-').strip_suffix(':');
        self.quoted.is_none() && name.and_then(QueryField::by_name).is_some()
    }

    fn is_exclusion(&self) -> bool {
        self.bare.starts_with('-')
    }

    /// `None` for a field that is unknown or has no value.
    fn term(&self) -> Option<QueryTerm> {
        let bare = self.bare.trim_start_matches(['-', '(']);
        let without_field = QueryTerm {
            field: None,
            text: [bare, self.quoted.unwrap_or_default()].concat(),
        };
        let Some((name, value)) = bare.split_once(':') else {
            return Some(without_field);
        };
        let value = self.quoted.unwrap_or(value);
        match QueryField::by_name(name) {
            Some(field) if value.contains(char::is_alphanumeric) => Some(QueryTerm {
                field: Some(field),
                text: value.into(),
            }),
            Some(_) => None,
            None if looks_like_field(name, value) => None,
            None => Some(without_field),
        }
    }
}

/// Spells what people bring from other catalogues in this syntax: `AND`, `NOT`, and a space after a field's name.
fn respelt(written: &str) -> String {
    let mut respelt = String::new();
    for chunk in chunks(written) {
        if chunk.is_word(&["NOT"]) {
            respelt.push('-');
        } else if chunk.is_bare_field() {
            respelt.push_str(chunk.bare);
        } else if let Some(quoted) = chunk.quoted {
            respelt.extend([chunk.bare, "\"", quoted, "\" "]);
        } else if !chunk.is_word(&["AND", "UND"]) {
            respelt.extend([chunk.bare, " "]);
        }
    }
    respelt
}

/// Brackets mean nothing here. That gives the right result unless they join words by AND, beside an `OR` or a minus.
fn needs_brackets(chunks: &[Chunk]) -> bool {
    let has_or = chunks.iter().any(Chunk::is_or);
    let mut is_within = false;
    let mut follows_term = false;
    for chunk in chunks {
        if chunk.bare.starts_with("-(")
            || (has_or && is_within && follows_term && !chunk.is_or() && chunk.has_words())
        {
            return true;
        }
        is_within = (is_within || chunk.bare.starts_with('(')) && !chunk.bare.ends_with(')');
        follows_term = !chunk.is_or() && chunk.has_words();
    }
    false
}

impl Query {
    pub fn parse(written: &str) -> Self {
        Self::understand(&respelt(written)).unwrap_or_else(|| Self::as_words(written))
    }

    pub fn as_words(written: &str) -> Self {
        let term = |word: &str| QueryTerm {
            field: None,
            text: word.into(),
        };
        let words = written
            .split(|letter: char| letter.is_whitespace() || letter == ':')
            .filter(|word| !matches!(*word, "" | "OR" | "ODER"));
        Self {
            required: words.map(|word| vec![term(word)]).collect(),
            excluded: Vec::new(),
            is_taken_as_words: true,
        }
    }

    fn understand(written: &str) -> Option<Self> {
        let chunks = chunks(written);
        if needs_brackets(&chunks) {
            return None;
        }
        let mut query = Self::default();
        let mut follows_or = false;
        let mut may_take_or = false;
        for chunk in chunks.iter().filter(|chunk| chunk.has_words()) {
            if chunk.is_or() {
                if !may_take_or {
                    return None;
                }
            } else if chunk.is_exclusion() {
                if follows_or {
                    return None;
                }
                query.excluded.push(chunk.term()?);
            } else if follows_or {
                query.required.last_mut()?.push(chunk.term()?);
            } else {
                query.required.push(vec![chunk.term()?]);
            }
            follows_or = chunk.is_or();
            may_take_or = !chunk.is_or() && !chunk.is_exclusion();
        }
        if follows_or { None } else { Some(query) }
    }

    /// Parts it into what names fields, which only a description has, and the rest.
    pub fn split_off_fields(&self) -> (Self, Self) {
        let mut of_fields = Self::default();
        let mut rest = Self::default();
        for alternatives in &self.required {
            if alternatives.iter().all(|term| term.field.is_some()) {
                of_fields.required.push(alternatives.clone());
            } else {
                rest.required.push(alternatives.clone());
            }
        }
        for term in &self.excluded {
            match term.field {
                Some(_) => of_fields.excluded.push(term.clone()),
                None => rest.excluded.push(term.clone()),
            }
        }
        (of_fields, rest)
    }

    pub fn is_empty(&self) -> bool {
        self.required.is_empty() && self.excluded.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(query: &Query) -> String {
        let term = |term: &QueryTerm| match term.field {
            Some(field) => format!("{field:?}[{}]", term.text),
            None => format!("[{}]", term.text),
        };
        let required = query
            .required
            .iter()
            .map(|terms| Vec::from_iter(terms.iter().map(term)).join("|"));
        let excluded = query.excluded.iter().map(|one| format!("-{}", term(one)));
        Vec::from_iter(required.chain(excluded)).join(" ")
    }

    #[test]
    fn or_binds_more_tightly_than_a_space() {
        for (written, expected) in [
            ("a b OR c ODER d e", "[a] [b]|[c]|[d] [e]"),
            (
                "a AND b NOT c NOT title: \"d e\"",
                "[a] [b] -[c] -Title[d e]",
            ),
            ("(a OR b) c or", "[a]|[b)] [c] [or]"),
            (
                "Titel:„a b“ -person:c -\"d e\"",
                "Title[a b] -Person[c] -[d e]",
            ),
            (
                "Nord-Amerika - \"OR\" \"bis zum",
                "[Nord-Amerika] [OR] [bis zum]",
            ),
            (
                "urn:nbn:de:1 http://a.example Chronik: 1887",
                "[urn:nbn:de:1] [http://a.example] [Chronik:] [1887]",
            ),
        ] {
            let query = Query::parse(written);
            assert_eq!(spelt(&query), expected);
            assert!(!query.is_taken_as_words, "{written}");
        }
    }

    #[test]
    fn what_makes_no_sense_is_taken_for_words() {
        for written in [
            "OR a",
            "a OR",
            "a OR OR b",
            "a OR -b",
            "-a OR b",
            "title:",
            "year:1887",
            "(a b) OR c",
            "a -(b c)",
        ] {
            assert!(Query::parse(written).is_taken_as_words, "{written}");
        }
        assert_eq!(spelt(&Query::parse("year:1887 OR")), "[year] [1887]");
    }
}
