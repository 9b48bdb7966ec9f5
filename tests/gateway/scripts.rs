//! Words in other scripts and spellings, in titles and in the text.

use crate::contract::text::found;
use crate::support::*;

#[test]
fn a_word_is_found_as_its_readers_type_it_and_by_no_other() {
    let cases: [(&str, &[&str], &[&str]); 9] = [
        (
            "โรงเรียนมัธยมวัดสะพานเหนือ",
            &["โรงเรียนมัธยมวัดสะพาน"],
            &["โรงเรียนมัธยมวัดสะพานใต้"],
        ),
        (
            "Huber’s Mühle",
            &["Huber's", "Hubers", "Huber", "Huberʼs"],
            &["Hubert"],
        ),
        (
            "Tafsīr al-Qurʾān ʿAlī",
            &["Quran", "Qur'an", "Qurʾān", "Ali"],
            &["Koran"],
        ),
        ("ΟΔΟΣ ΝΕΡΟΥ", &["οδός"], &["οδοί"]),
        ("Sıcak ırmak", &["sicak", "IRMAK"], &["soguk"]),
        ("كوه يخي ١٣١٨", &["کوه", "یخی", "1318"], &["دریا"]),
        ("नदी किनारा", &["किनारा"], &["कानिरा", "नाद"]),
        ("ガラスの山", &["ガラス", "がらす", "ｶﾞﾗｽ"], &["カラス"]),
        ("บ้านริมคลองเก่า", &["คลอง", "ริมคลอง"], &["ลองค", "เมือง"]),
    ];
    let mut site = Site::new();
    site.set("search.text", "true");
    for (number, (title, ..)) in cases.iter().enumerate() {
        let id = format!("w{number}");
        site.shelve(&Book::titled(&id, title, "Free", 1), &id);
    }
    let server = site.serve();
    for (number, (title, finding, missing)) in cases.iter().enumerate() {
        for query in finding.iter().chain(*missing) {
            let is_expected = finding.contains(query);
            let listed = server.get(&format!("/?q={query}")).text();
            let in_titles = listed.contains(&format!("/works/w{number}"));
            let in_text = found(&server, HOME, query) == format!("w{number}:1");
            assert_eq!([in_titles, in_text], [is_expected; 2], "{query} in {title}");
        }
    }
}
