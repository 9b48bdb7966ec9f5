// An invented library as scholars meet one: a long book with closed chapters, a work in volumes, and a newspaper.

import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { root, startGateway, until } from "./rig.js";

export const SCANS = 60;
/** The printed numbers begin at the fourth scan. */
const UNNUMBERED = 3;
export const CLOSED_SCAN = 22;
export const MISSING_SCAN = 58;
const SCAN = join(root, "samples/books/chronik/images/4.png");

const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);
const rule = (words) => `<accessCondition type="restriction on access">${words}</accessCondition>`;
const issued = (date, more = "") => `<originInfo><dateIssued>${date}</dateIssued>${more}</originInfo>`;
const above = (type, id, inner) => `<div TYPE="${type}"><mptr href="../${id}/mets.xml"/>${inner}</div>`;

function described(id, title, more) {
  return `<dmdSec ID="${id}"><mdWrap><xmlData><mods><titleInfo><title>${title}</title></titleInfo>${more}</mods></xmlData></mdWrap></dmdSec>`;
}

/** Each word is a line of its own. The first two touch, as a drop capital does its word. */
function alto(words) {
  const line = (word, index) => {
    const place = `HPOS="${100 + Math.min(index, 1) * 200}" VPOS="${100 + Math.max(index - 1, 0) * 100}" WIDTH="198" HEIGHT="60"`;
    return `<TextBlock><TextLine ${place}><String CONTENT="${word}" ${place}/></TextLine></TextBlock>`;
  };
  return `<alto><Page WIDTH="1100" HEIGHT="1500">${words.map(line).join("")}</Page></alto>`;
}

/** @param pages Each has its printed `label`, if any, and its `words`. */
function write(folder, { descriptions, logical, pages = [], links = "" }) {
  mkdirSync(folder, { recursive: true });
  let files = "";
  let divs = "";
  for (const [index, { label, words, isMissing }] of pages.entries()) {
    const number = index + 1;
    if (!isMissing) copyFileSync(SCAN, join(folder, `${number}.png`));
    writeFileSync(join(folder, `${number}.alto.xml`), alto(words));
    files += `<file ID="i${number}"><FLocat href="${number}.png"/></file><file ID="t${number}"><FLocat href="${number}.alto.xml"/></file>`;
    divs += `<div ID="p${number}" TYPE="page" ORDERLABEL="${label ?? ""}"><fptr FILEID="i${number}"/><fptr FILEID="t${number}"/></div>`;
  }
  const physical = pages.length > 0 ? `<fileSec><fileGrp>${files}</fileGrp></fileSec><structMap TYPE="PHYSICAL"><div>${divs}</div></structMap>` : "";
  const id = folder.split("/").pop();
  const mets = `<mets OBJID="${id}">${descriptions}${physical}<structMap TYPE="LOGICAL">${logical}</structMap><structLink>${links}</structLink></mets>`;
  writeFileSync(join(folder, "mets.xml"), mets);
}

/** It has thirty chapters of two scans each. The eleventh and the twelfth are closed. */
function writeBook(archive) {
  const editor = '<name><namePart>Beispiel, Berta</namePart><role><roleTerm type="code">edt</roleTerm></role></name>';
  const span = '<originInfo><publisher>Bachverlag</publisher><dateIssued point="start">1885</dateIssued><dateIssued point="end">1890</dateIssued></originInfo>';
  const shelfmark = "<location><shelfLocator>Cod. 77</shelfLocator></location>";
  const closed = { 11: "Domain", 12: "Moving Wall frei ab 2090-12-31" };
  const chapters = numbers(SCANS / 2);
  const page = (number) => ({
    label: number > UNNUMBERED ? number - UNNUMBERED : undefined,
    words: ["A", "ufklärung", number === 40 ? "Hochwasser" : "Nebel"],
    isMissing: number === MISSING_SCAN,
  });
  const ofChapter = (number) => described(`d${number}`, `Kapitel ${number}`, closed[number] ? rule(closed[number]) : "");
  write(join(archive, "Drucke/chronik"), {
    descriptions: described("d", "Chronik des Tals", editor + span + shelfmark + rule("Free")) + chapters.map(ofChapter).join(""),
    logical: `<div TYPE="monograph" DMDID="d">${chapters.map((number) => `<div ID="c${number}" TYPE="chapter" DMDID="d${number}"/>`).join("")}</div>`,
    pages: numbers(SCANS).map(page),
    links: numbers(SCANS).map((number) => `<smLink from="c${Math.ceil(number / 2)}" to="p${number}"/>`).join(""),
  });
}

/** It has eleven volumes, of which the second is for the campus. */
function writeVolumes(archive) {
  const pointer = (number) => `<div TYPE="volume" LABEL="Band ${number}"><mptr href="../wehre-${number}/mets.xml"/></div>`;
  write(join(archive, "Drucke/wehre"), {
    descriptions: described("d", "Wehre", rule("Free")),
    logical: `<div TYPE="multivolume_work" DMDID="d">${numbers(11).map(pointer).join("")}</div>`,
  });
  for (const number of numbers(11)) {
    write(join(archive, `Drucke/wehre-${number}`), {
      descriptions: described("d", `Wehre, Band ${number}`, issued(1700 + number) + rule(number === 2 ? "Domain" : "Free")),
      logical: above("multivolume_work", "wehre", '<div TYPE="volume" DMDID="d"/>'),
      pages: [{ words: ["Vom", "Wehr", number === 7 ? "Hochwasser" : "Rechen"] }],
    });
  }
}

/** The archive has two of its years, and one issue of an earlier year that it lacks. */
function writeNewspaper(archive) {
  const issues = [
    { id: "bote-1899", day: "1899-05-06" },
    { id: "bote-1901-a", year: 1901, day: "1901-03-02", edition: "Morgenausgabe" },
    { id: "bote-1901-b", year: 1901, day: "1901-03-02", edition: "Abendausgabe" },
    { id: "bote-1902-a", year: 1902, day: "1902-07-05" },
  ];
  const years = [1901, 1902];
  write(join(archive, "Zeitungen/bote"), {
    descriptions: described("d", "Talbote", rule("Free")),
    logical: `<div TYPE="newspaper" DMDID="d">${years.map((year) => above("year", `jahr-${year}`, "")).join("")}</div>`,
  });
  for (const year of years) {
    const pointers = issues.filter((issue) => issue.year === year).map((issue) => above("issue", issue.id, ""));
    write(join(archive, `Zeitungen/jahr-${year}`), {
      descriptions: described("d", `Talbote ${year}`, issued(year) + rule("Free")),
      logical: above("newspaper", "bote", `<div TYPE="year" DMDID="d">${pointers.join("")}</div>`),
    });
  }
  for (const { id, year, day, edition } of issues) {
    const own = '<div TYPE="issue" DMDID="d"/>';
    write(join(archive, "Zeitungen", id), {
      descriptions: described("d", "Talbote", issued(day, edition ? `<edition>${edition}</edition>` : "") + rule("Free")),
      logical: above("newspaper", "bote", year ? above("year", `jahr-${year}`, own) : own),
      pages: [{ label: 1, words: ["Der", "Talbote", year === 1902 ? "Hochwasser" : "Wetter"] }],
    });
  }
}

/** Writes the library into `folder`, and serves it once its text is indexed. */
export async function serveLibrary(folder, settings = {}) {
  const archive = join(folder, "archive");
  writeBook(archive);
  writeVolumes(archive);
  writeNewspaper(archive);
  const gateway = await startGateway(folder, { METSGATE_ACCESS__PARTS: "separate", METSGATE_SITE__PAGES: join(root, "samples/pages"), ...settings });
  await until(async () => (await (await fetch(`${gateway.url}/search.json?q=x&in=text`)).json()).complete);
  return gateway;
}
