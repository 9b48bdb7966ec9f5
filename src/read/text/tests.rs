use super::*;
use crate::picture::Size;

fn read(bytes: impl AsRef<[u8]>) -> Result<PageText, Finding> {
    let format = format_by_head(bytes.as_ref()).or(Some(TextFormat::Plain));
    let file = File {
        path: "1".into(),
        text: format,
        ..File::default()
    };
    Ok(page_texts(&file, bytes.as_ref())?.remove(0))
}

fn area_of(page: &PageText, word: &str) -> [u32; 4] {
    let start = page.text.find(word).unwrap();
    let area = page.areas(&(start..start + word.len()))[0];
    [area.left, area.top, area.right, area.bottom]
}

fn alto(lines: &[&str]) -> String {
    let lines: String = lines
        .iter()
        .map(|line| format!("<TextLine>{line}</TextLine>"))
        .collect();
    format!(
        "<alto><Page><PrintSpace HPOS='10' VPOS='10' WIDTH='90.4' HEIGHT='190'>{lines}</PrintSpace></Page></alto>"
    )
}

#[test]
fn alto_joins_words_by_every_way_of_marking_a_break() {
    let page = read(alto(&[
        "<String CONTENT='Zuk' SUBS_TYPE='HypPart1' SUBS_CONTENT='Zucker'/><HYP CONTENT='-'/>",
        "<String CONTENT='ker,' SUBS_TYPE='HypPart2' SUBS_CONTENT='Zucker'/><String CONTENT='Hasel'/><HYP/>",
        "<String CONTENT='Nuss'/><String CONTENT='Men' HPOS='10' WIDTH='30' HEIGHT='20'/>\
         <String CONTENT='-' HPOS='41' WIDTH='5' HEIGHT='20'/>",
        "<String CONTENT='ſchen'/><String CONTENT='&amp;c.' SUBS_TYPE='Abbreviation' SUBS_CONTENT='et cetera'/>",
    ]))
    .unwrap();
    assert_eq!(page.text, "Zucker,\nHaselNuss\nMenſchen\n&c.");
    assert_eq!(
        (page.size, page.suits_viewer),
        (Some(Size::new(100, 200)), false)
    );
}

#[test]
fn hocr_need_not_be_xml_or_have_words() {
    let page = read(
        b"<title>scan</title><meta charset=iso-8859-1><div class=ocr_page title='image \"a\"; bbox 0 0 200 300'><p class=ocr_par>\
          <span class=ocr_line title='bbox 1 2 90 20'><span class=ocrx_word title='bbox 1 2 30 20; x_wconf 9'><b>T</b>\xfcr</span>\
          <span class=ocrx_word title='bbox 40 2 90 20'>&amp;&nbsp;Tor</span></span><br>\
          <span class='ocr_header' title='bbox 0 30 110 50'>ganze Zeile</span>",
    )
    .unwrap();
    assert_eq!(
        (&*page.text, page.size),
        ("Tür & Tor\nganze Zeile", Some(Size::new(200, 300)))
    );
    assert_eq!(
        (area_of(&page, "Tür"), area_of(&page, "Zeile")),
        ([1, 2, 30, 20], [60, 30, 110, 50])
    );
}

#[test]
fn hocr_gives_the_same_words_with_letters_and_other_readings() {
    let letter =
        |letter| format!("\n <span class='ocrx_cinfo' title='x_bboxes 1 2 3 4'>{letter}</span>");
    let choices = "\n <span class='ocrx_cinfo' id='lstm_choices_1'>\n <span class='ocrx_cinfo' id='choice_1'>T</span>\
                   \n <span class='ocrx_cinfo' id='choice_2'/><span class='ocr_glyph' id='choice_3'>F</span></span>\n";
    for word in [
        "Tor".chars().map(letter).collect(),
        "Tor".chars().map(|each| letter(each) + choices).collect(),
        format!("Tor{choices}"),
        "<span class='alternatives'><ins>To</ins><del><b class='ocrx_word'>Fa</b></del></span>r"
            .into(),
    ] {
        let page = read(format!(
            "<html><head><title/><script src='a.js'/></head><body><div class='ocr_page' title='bbox 0 0 99 99'>\
             <span class='ocr_line'><span class='ocrx_word' title='bbox 1 2 30 20'>{word}</span> \
             <span class='ocrx_word' title='bbox 40 2 60 20'>zu</span></span></div></body></html>"
        ))
        .unwrap();
        assert_eq!(
            (&*page.text, area_of(&page, "Tor")),
            ("Tor zu", [1, 2, 30, 20]),
            "{word}"
        );
    }
}

#[test]
fn page_xml_follows_its_reading_order_and_takes_the_finest_text() {
    let text = |words: &str| format!("<TextEquiv><Unicode>{words}</Unicode></TextEquiv>");
    let page = read(format!(
        "<PcGts><Page imageWidth='200' imageHeight='300'><ReadingOrder><OrderedGroup>\
         <RegionRefIndexed index='1' regionRef='a'/><RegionRefIndexed index='0' regionRef='b'/></OrderedGroup></ReadingOrder>\
         <TextRegion id='a'><Coords><Point x='0' y='100'/><Point x='50' y='140'/></Coords>{}</TextRegion>\
         <TextRegion id='b'><TextLine><Word><Coords points='5,6 25,6 25,16'/>\
         <TextEquiv index='2'><Unicode>ernst</Unicode></TextEquiv><TextEquiv index='1'><Unicode>erst</Unicode></TextEquiv>\
         </Word>{}</TextLine>{}</TextRegion></Page></PcGts>",
        text("dann\nzuletzt"),
        text("Zeile"),
        text("Absatz"),
    ))
    .unwrap();
    assert_eq!(page.text, "erst\n\ndann\nzuletzt");
    assert_eq!(
        (area_of(&page, "erst"), area_of(&page, "zuletzt")),
        ([5, 6, 25, 16], [0, 120, 50, 140])
    );
}

#[test]
fn plain_text_reads_alike_however_it_was_saved() {
    let utf16: Vec<_> = "\u{feff}Tür\r\nTor"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        "Tür\nTor\n".as_bytes(),
        b"T\xfcr\rTor",
        b"\xef\xbb\xbfTu\xcc\x88r\r\nTor",
        &utf16,
    ] {
        assert_eq!(read(bytes).unwrap().text, "Tür\nTor");
    }
}

#[test]
fn a_damaged_file_gives_a_warning_with_its_line() {
    for damaged in [
        "<alto>\n<Page>",
        "<alto>\n<String CONTENT='&x;'/></alto>",
        "<PcGts>\n<Page></PcGts>",
    ] {
        let found = read(damaged).unwrap_err();
        assert_eq!(
            (&*found.code, found.line),
            ("text-unreadable", Some(2)),
            "{damaged}"
        );
    }
    assert!(read(b"\x89PNG\0\0\0\rIHDR").is_err());
}

#[test]
fn a_web_page_gives_what_a_browser_shows() {
    let html = b"<TITLE>Gr&uuml;&szlig;e</TITLE><style>p{}</style><script>let a='</b>'</script><!-- leise -->\
        <p class=rand><b>L</b>euchtturm</p>am<br>Meer &amp Land &x; <img alt='M\xf6we'><td>a</td><td>b";
    let found = web_text(html, Some("text/html; charset=ISO-8859-1"), true).unwrap();
    assert_eq!(
        (&*found.title, &*found.text),
        ("Grüße", "Grüße Leuchtturm am Meer & Land &x; Möwe a b")
    );
    assert_eq!(
        web_text(b"<meta charset='koi8-r'>\xcd\xc9\xd2", None, true)
            .unwrap()
            .text,
        "мир"
    );
}
