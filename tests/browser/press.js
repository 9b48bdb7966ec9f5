// An invented newspaper with its issues, as loose METS files.

import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

function mets(id, title, date, div) {
  const issued = `<originInfo><dateIssued>${date}</dateIssued></originInfo>`;
  const mods = `<mods><titleInfo><title>${title}</title></titleInfo>${issued}<accessCondition>Free</accessCondition></mods>`;
  const pages = `<fileSec><fileGrp USE="DEFAULT"><file ID="f" MIMETYPE="text/plain"><FLocat href="${id}.txt"/></file></fileGrp></fileSec>`;
  const description = `<dmdSec ID="d"><mdWrap><xmlData>${mods}</xmlData></mdWrap></dmdSec>`;
  return `<mets OBJID="${id}">${description}${id === "bote" ? "" : pages}<structMap TYPE="LOGICAL">${div}</structMap></mets>`;
}

export function writePress(archive) {
  const write = (id, ...rest) => {
    const folder = join(archive, "Zeitungen", id);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "mets.xml"), mets(id, ...rest));
    if (id !== "bote") writeFileSync(join(folder, `${id}.txt`), "Nichts Neues.");
  };
  write("bote", "Erfundener Talbote", "1901", '<div TYPE="newspaper" DMDID="d"/>');
  const issue = '<div TYPE="newspaper"><mptr href="https://library.example/bote.xml"/><div TYPE="issue" DMDID="d"/></div>';
  for (let number = 0; number < 40; number++) {
    const day = new Date(Date.UTC(1901, 9, 2 + Math.floor(number * 3.5))).toISOString().slice(0, 10);
    write(`bote-${day}`, "Erfundener Talbote", day, issue);
  }
}

/** An invented reading, and a year of another newspaper with two issues. */
export function writeReadingAndYear(archive) {
  const write = (id, title, div, file) => {
    const folder = join(archive, id);
    mkdirSync(folder, { recursive: true });
    const mods = `<mods><titleInfo><title>${title}</title></titleInfo><accessCondition>Free</accessCondition></mods>`;
    const files = file ? `<fileSec><fileGrp><file ID="f"><FLocat href="${basename(file)}"/></file></fileGrp></fileSec>` : "";
    const description = `<dmdSec ID="d"><mdWrap><xmlData>${mods}</xmlData></mdWrap></dmdSec>`;
    writeFileSync(join(folder, "mets.xml"), `<mets OBJID="${id}">${description}${files}<structMap TYPE="LOGICAL">${div}</structMap></mets>`);
    if (file) copyFileSync(join(import.meta.dirname, "../fixtures", file), join(folder, basename(file)));
  };
  write("lesung", "Erfundene Lesung", '<div DMDID="d"/>', "recordings/vorbis.ogg");
  const issues = [1, 2].map((number) => `<div TYPE="issue"><mptr href="../blatt-${number}/mets.xml"/></div>`);
  write("blatt-1900", "Erfundenes Blatt 1900", `<div TYPE="year" DMDID="d">${issues.join("")}</div>`);
  for (const number of [1, 2]) write(`blatt-${number}`, `Ausgabe ${number}`, '<div TYPE="issue" DMDID="d"/>', "images/rgb.png");
}
