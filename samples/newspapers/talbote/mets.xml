<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mets:metsHdr><mets:agent ROLE="CREATOR" TYPE="ORGANIZATION"><mets:name>Musterarchiv für Netzliteratur</mets:name></mets:agent></mets:metsHdr>
  <mets:dmdSec ID="dmd"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
    <mods:titleInfo><mods:title>Der Talbote</mods:title></mods:titleInfo>
    <mods:originInfo eventType="publication"><mods:place><mods:placeTerm type="text">Talheim</mods:placeTerm></mods:place><mods:publisher>Musterverlag</mods:publisher><mods:dateIssued point="start">1901</mods:dateIssued><mods:dateIssued point="end">1902</mods:dateIssued></mods:originInfo>
    <mods:typeOfResource>text</mods:typeOfResource>
    <mods:language><mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm></mods:language>
    <mods:abstract lang="ger">Eine erfundene Zeitung mit zwei Jahrgängen.</mods:abstract>
    <mods:accessCondition type="restriction on access">Free</mods:accessCondition>
    <mods:accessCondition type="use and reproduction">CC0 1.0</mods:accessCondition>
    <mods:recordInfo><mods:recordIdentifier source="samples">talbote</mods:recordIdentifier></mods:recordInfo>
  </mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
  <mets:structMap TYPE="LOGICAL">
    <mets:div ID="work" TYPE="newspaper" DMDID="dmd">
      <mets:div ID="y1901" TYPE="year" ORDERLABEL="1901">
        <mets:mptr LOCTYPE="URL" xlink:href="../talbote-1901/mets.xml"/>
      </mets:div>
      <mets:div ID="y1902" TYPE="year" ORDERLABEL="1902">
        <mets:mptr LOCTYPE="URL" xlink:href="../talbote-1902/mets.xml"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
