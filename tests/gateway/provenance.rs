//! The history on the landing page.

use crate::support::book::wrapped;
use crate::support::*;

fn event(kind: &str, time: &str, more: &str) -> String {
    format!(
        "<event><eventType>{kind}</eventType><eventDateTime>{time}</eventDateTime>{more}</event>"
    )
}

fn by(agent: &str) -> String {
    format!(
        "<linkingAgentIdentifier><linkingAgentIdentifierValue>{agent}</linkingAgentIdentifierValue></linkingAgentIdentifier>"
    )
}

fn agent(id: &str, name: &str, kind: &str) -> String {
    let identifier = format!(
        "<agentIdentifier><agentIdentifierValue>{id}</agentIdentifierValue></agentIdentifier>"
    );
    format!("<agent>{identifier}<agentName>{name}</agentName><agentType>{kind}</agentType></agent>")
}

fn outcome(word: &str) -> String {
    format!(
        "<eventOutcomeInformation><eventOutcome>{word}</eventOutcome></eventOutcomeInformation>"
    )
}

#[test]
fn events_fold_into_a_few_lines_that_name_no_person_and_count_as_content() {
    let scan = |n| {
        let program = "<eventDetailInformation><eventDetail>program=\"ClamAV\"; version=\"ClamAV 0.99\"</eventDetail></eventDetailInformation>";
        event(
            "virus check",
            &format!("2020-05-1{}T10:00:00Z", n % 2),
            &[program, &outcome("Pass"), &by("Staffname")].concat(),
        )
    };
    let inside = [
        (0..2000).map(scan).collect(),
        event("virusCheck", "2020-05-12", &outcome("failure")),
        event(
            "rescanned by Staffname",
            "",
            &format!(
                "<eventDetail>Staffname</eventDetail>{}",
                outcome("asked Staffname")
            ),
        ),
        agent("7", "Staffname", "person"),
    ];
    let beside = event("Capture", "20190102", &(by("7") + &by("8")))
        + &agent("8", "Scan &lt;3&gt;", "software");
    let referred = "<digiprovMD ID='beside'><mdRef href='premis.xml'/></digiprovMD>";
    let sections = format!(
        "<amdSec>{}{referred}</amdSec>",
        wrapped("digiprovMD", "inside", &inside.concat())
    );
    let book = Book::new("w", "Domain", 1)
        .add("sections", &sections)
        .beside("premis.xml", format!("<premis>{beside}</premis>"));
    let (_site, server) = Site::serving(&book);

    let page = server.get_from(CAMPUS, "/works/w").text();
    let history = page
        .split_once("History in the archive")
        .unwrap()
        .1
        .split_once("</dl>")
        .unwrap()
        .0;
    let words = |line: &str| {
        line.split('<')
            .map(|part| part.split_once('>').map_or(part, |(_, text)| text))
            .collect::<String>()
    };
    assert_eq!(
        Vec::from_iter(
            history
                .split("<dt>")
                .skip(1)
                .map(|line| words(&line.replace("</dt>", ": ")).trim().to_owned())
        ),
        [
            "2019-01-02: Captured Scan &#60;3&#62;",
            "2020-05-10 – 2020-05-11: Checked for viruses 2,000 times · ClamAV 0.99 · successful",
            "2020-05-12: Checked for viruses failed",
            "Undated: Other treatment",
        ]
    );
    assert!(
        !server.all_about("w", CAMPUS).contains("Staffname")
            && !server.all_about("w", HOME).contains("ClamAV")
    );
}
