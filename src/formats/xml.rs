//! Writes XML in which any text stays text.

pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Attributes with an empty value are left out.
pub type Attributes<'a> = &'a [(&'a str, &'a str)];

/// An XML document that is being written. Every value is escaped.
#[derive(Default)]
pub struct Xml {
    pub text: String,
}

impl Xml {
    pub fn with_capacity(bytes: usize) -> Self {
        Self {
            text: String::with_capacity(bytes),
        }
    }

    /// Escapes markup, and replaces what XML 1.0 cannot hold at all (section 2.2).
    pub fn escaped(&mut self, text: &str) {
        // Testing without an early exit lets the compiler use vector instructions. U+FFFE and U+FFFF begin with 0xEF.
        if !text.bytes().fold(false, |any, byte| {
            any | (byte < 0x20) | matches!(byte, b'&' | b'<' | b'>' | b'"' | 0xef)
        }) {
            return self.text.push_str(text);
        }
        let mut done = 0;
        for (at, letter) in text.char_indices() {
            let replacement = match letter {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\t' | '\n' | '\r' => " ",
                '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
                _ => continue,
            };
            self.text.extend([&text[done..at], replacement]);
            done = at + letter.len_utf8();
        }
        self.text.push_str(&text[done..]);
    }

    fn tag(&mut self, name: &str, attributes: Attributes, end: &str) {
        self.text.extend(["<", name]);
        for (name, value) in attributes.iter().filter(|(_, value)| !value.is_empty()) {
            self.text.extend([" ", name, "=\""]);
            self.escaped(value);
            self.text.push('"');
        }
        self.text.push_str(end);
    }

    pub fn open(&mut self, name: &str, attributes: Attributes) {
        self.tag(name, attributes, ">\n");
    }

    pub fn close(&mut self, name: &str) {
        self.text.extend(["</", name, ">\n"]);
    }

    pub fn empty(&mut self, name: &str, attributes: Attributes) {
        self.tag(name, attributes, "/>\n");
    }

    /// An element with children, left out if `fill` writes none.
    pub fn parent(&mut self, name: &str, attributes: Attributes, fill: impl FnOnce(&mut Self)) {
        let start = self.text.len();
        self.open(name, attributes);
        let opened = self.text.len();
        fill(self);
        if self.text.len() == opened {
            self.text.truncate(start)
        } else {
            self.close(name)
        }
    }

    /// An element with text, left out if there is none.
    pub fn leaf(&mut self, name: &str, attributes: Attributes, text: &str) {
        if !text.is_empty() {
            self.tag(name, attributes, ">");
            self.escaped(text);
            self.close(name);
        }
    }

    pub fn leaves(
        &mut self,
        name: &str,
        attributes: Attributes,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        for text in texts {
            self.leaf(name, attributes, text.as_ref());
        }
    }
}

pub fn or_empty(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or_default()
}
