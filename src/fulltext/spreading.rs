//! Shares the area of a line among words that have no position of their own.

use super::page::{Area, Word};

fn is_of_right_to_left_script(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}

/// Whether most of a text's letters are Hebrew, Arabic or of their kin.
pub fn is_right_to_left(text: &str) -> bool {
    if text.is_ascii() {
        return false;
    }
    let letters = || text.chars().filter(|letter| letter.is_alphabetic());
    let from_right = letters().filter(|letter| is_of_right_to_left_script(*letter));
    from_right.count() * 2 > letters().count()
}

/// The indexes of the words as they stand from left to right. Several words in the other script, such as a Latin
/// title within a Hebrew line, keep their own direction.
fn visual_order(words: &[&str]) -> Vec<usize> {
    let is_from_right = is_right_to_left(&words.concat());
    let runs_against_line = |index: &usize| {
        let word = words[*index];
        word.contains(char::is_alphabetic) && is_right_to_left(word) != is_from_right
    };
    let mut order = Vec::from_iter(0..words.len());
    for run in order.chunk_by_mut(|a, b| runs_against_line(a) && runs_against_line(b)) {
        run.reverse();
    }
    if is_from_right {
        order.reverse();
    }
    order
}

/// Each word gets a share by its length. `printed` is that of the words' page.
pub fn spread(words: &mut [Word], printed: &str, area: Area) {
    let texts = Vec::from_iter(words.iter().map(|word| &printed[word.printed.clone()]));
    let length = |text: &str| text.chars().count() as u64;
    let with_spaces: u64 = texts.iter().map(|text| length(text) + 1).sum();
    let total = with_spaces.saturating_sub(1).max(1);
    let at_letter = |letter: u64| area.left + (u64::from(area.width()) * letter / total) as u32;
    let mut start = 0;
    for index in visual_order(&texts) {
        let end = start + length(texts[index]);
        words[index].area = Area {
            left: at_letter(start),
            right: at_letter(end),
            ..area
        };
        start = end + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_in_the_other_script_keep_their_own_direction() {
        assert_eq!(visual_order(&["הנהר", "De", "Aqua", "הגדול"]), [3, 1, 2, 0]);
        assert_eq!(visual_order(&["the", "נהר", "גדול", "river"]), [0, 2, 1, 3]);
        assert_eq!(visual_order(&["נהר", "12", "13"]), [2, 1, 0]);
    }
}
