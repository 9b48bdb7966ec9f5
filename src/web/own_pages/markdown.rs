//! Turns a page's Markdown into HTML in which nothing can run.

use std::collections::HashSet;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

use crate::base::{links, text};
use crate::config::pages::{is_image, name_and_tag};

/// A page's first heading, and all the rest.
pub struct Rendered {
    pub heading: Option<String>,
    pub html: String,
}

/// `None` for a link that could run a script. One to another file of the folder leads to that page or image, and a
/// path begins at the site's root.
fn target(written: &str, root: &str) -> Option<String> {
    // Browsers pass over spaces and control characters before a scheme, so whatever has a colon must have a known one.
    let before_path = written.split(['/', '?', '#']).next().unwrap_or_default();
    if let Some((scheme, _)) = before_path.split_once(':') {
        let is_known = text::listed(&["http", "https", "mailto", "tel"], &scheme.to_lowercase());
        return is_known.then(|| written.into());
    }
    if links::is_own_path(written) {
        let has_root = written
            .strip_prefix(root)
            .is_some_and(|rest| rest.starts_with('/'));
        return Some(if has_root {
            written.into()
        } else {
            format!("{root}{written}")
        });
    }
    let (file, fragment) = written.split_at(written.find('#').unwrap_or(written.len()));
    let file = file.trim_start_matches("./");
    Some(match name_and_tag(file) {
        _ if file.contains('/') => written.into(),
        Some((name, Some(tag))) => format!("{root}/pages/{name}?lang={tag}{fragment}"),
        Some((name, None)) => format!("{root}/pages/{name}{fragment}"),
        None if is_image(file) => format!("{root}/pages/{file}"),
        None => written.into(),
    })
}

/// Gives each heading the ID that a link such as `#opening-hours` means.
fn name_headings(events: &mut [Event]) {
    // The page around it has this one.
    let mut taken = HashSet::from(["content".to_owned()]);
    for start in 0..events.len() {
        if !matches!(events[start], Event::Start(Tag::Heading { .. })) {
            continue;
        }
        let words = words_of_heading(&events[start..]).to_lowercase();
        let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
        let name = String::from_iter(words.chars().filter(is_kept)).replace(' ', "-");
        if let Event::Start(Tag::Heading { id, .. }) = &mut events[start]
            && !name.is_empty()
            && taken.insert(name.clone())
        {
            *id = Some(name.into());
        }
    }
}

/// `events` begin with the heading.
fn words_of_heading(events: &[Event]) -> String {
    let mut heading = String::new();
    for event in events {
        match event {
            Event::Text(words) | Event::Code(words) | Event::InlineHtml(words) => {
                heading.push_str(words)
            }
            Event::SoftBreak | Event::HardBreak => heading.push(' '),
            Event::End(TagEnd::Heading(_)) => break,
            _ => {}
        }
    }
    text::tidy(&heading)
}

/// A wide table scrolls by itself. Its columns are aligned by classes, since the site's policy forbids inline styles.
fn with_usable_tables(html: &str) -> String {
    let mut html = html
        .replace("<table>", "<div class=\"table\" tabindex=\"0\"><table>")
        .replace("</table>", "</table></div>");
    for cell in ["th", "td"] {
        for side in ["left", "center", "right"] {
            html = html.replace(
                &format!("<{cell} style=\"text-align: {side}\">"),
                &format!("<{cell} class=\"{side}\">"),
            );
        }
    }
    html
}

/// Makes the events of one page safe, one by one.
struct Sanitiser<'r> {
    root: &'r str,
    /// For each link or image that has begun, what closes it.
    closings: Vec<Option<TagEnd>>,
}

impl Sanitiser<'_> {
    fn link<'a>(&mut self, tag: Tag<'a>) -> Option<Event<'a>> {
        let is_image = matches!(tag, Tag::Image { .. });
        let (Tag::Link {
            link_type,
            dest_url,
            title,
            id,
        }
        | Tag::Image {
            link_type,
            dest_url,
            title,
            id,
        }) = tag
        else {
            return None;
        };
        let Some(url) = target(&dest_url, self.root) else {
            self.closings.push(None);
            return None;
        };
        // Pages load nothing from other hosts, so any other image becomes a link.
        if is_image && links::is_own_path(&url) {
            self.closings.push(Some(TagEnd::Image));
            return Some(Event::Start(Tag::Image {
                link_type,
                dest_url: url.into(),
                title,
                id,
            }));
        }
        self.closings.push(Some(TagEnd::Link));
        Some(Event::Start(Tag::Link {
            link_type,
            dest_url: url.into(),
            title,
            id,
        }))
    }

    fn clean<'a>(&mut self, event: Event<'a>) -> Option<Event<'a>> {
        Some(match event {
            Event::Html(raw) | Event::InlineHtml(raw) => Event::Text(raw),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            Event::Start(tag @ (Tag::Link { .. } | Tag::Image { .. })) => self.link(tag)?,
            Event::End(TagEnd::Link | TagEnd::Image) => Event::End(self.closings.pop()??),
            // The page has one heading of the first level already.
            Event::Start(Tag::Heading {
                level: HeadingLevel::H1,
                id,
                classes,
                attrs,
            }) => Event::Start(Tag::Heading {
                level: HeadingLevel::H2,
                id,
                classes,
                attrs,
            }),
            Event::End(TagEnd::Heading(HeadingLevel::H1)) => {
                Event::End(TagEnd::Heading(HeadingLevel::H2))
            }
            other => other,
        })
    }
}

fn take_first_heading(events: &mut Vec<Event>) -> Option<String> {
    let start = events
        .iter()
        .position(|event| matches!(event, Event::Start(Tag::Heading { .. })))?;
    let end = events
        .iter()
        .position(|event| matches!(event, Event::End(TagEnd::Heading(_))))?;
    let heading = words_of_heading(&events[start..]);
    events.drain(start..=end);
    Some(heading).filter(|heading| !heading.is_empty())
}

/// `root` is the path under which the site lies.
pub fn render(markdown: &str, root: &str) -> Rendered {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    let mut events = Vec::from_iter(Parser::new_ext(markdown, options));
    let heading = take_first_heading(&mut events);
    name_headings(&mut events);
    let mut sanitiser = Sanitiser {
        root,
        closings: Vec::new(),
    };
    let mut html = String::new();
    html::push_html(
        &mut html,
        events
            .into_iter()
            .filter_map(|event| sanitiser.clean(event)),
    );
    Rendered {
        heading,
        html: with_usable_tables(&html),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raw_html_and_script_links_stay_text() {
        for (markdown, expected) in [
            ("<script>x</script>", "&lt;script&gt;x&lt;/script&gt;"),
            ("a <img src=x onerror=y>", "a &lt;img src=x onerror=y&gt;"),
            (
                "[a](javascript:x) [b](JaVa&#9;Script:x) <data:x> ![c](vbscript:x)",
                "a b data:x c",
            ),
            (
                "[a](other.de.md)",
                "<a href=\"/net/pages/other?lang=de\">a</a>",
            ),
            ("[a](other.md#b)", "<a href=\"/net/pages/other#b\">a</a>"),
            ("[a](/?q=title:b)", "<a href=\"/net/?q=title:b\">a</a>"),
            ("![a](b.png)", "<img src=\"/net/pages/b.png\" alt=\"a\" />"),
            (
                "![a](https://b.example/c.png)",
                "<a href=\"https://b.example/c.png\">a</a>",
            ),
            ("![a](/net/logo)", "<img src=\"/net/logo\" alt=\"a\" />"),
        ] {
            assert_eq!(
                render(markdown, "/net").html,
                format!("<p>{expected}</p>\n")
            );
        }
    }

    #[test]
    fn the_first_heading_is_the_title_and_no_other_has_its_level() {
        let page = render("---\nauthor: x\n---\n# Über *uns*\n# Mehr", "");
        assert_eq!(page.heading.as_deref(), Some("Über uns"));
        assert_eq!(page.html, "<h2 id=\"mehr\">Mehr</h2>\n");
    }
}
