// An invented newspaper with its issues, as loose METS files.

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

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
