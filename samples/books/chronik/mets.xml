<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mets:metsHdr><mets:agent ROLE="CREATOR" TYPE="ORGANIZATION"><mets:name>Musterarchiv für Netzliteratur</mets:name></mets:agent></mets:metsHdr>
  <mets:dmdSec ID="dmd"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
    <mods:titleInfo><mods:title>Chronik von Talheim</mods:title></mods:titleInfo>
    <mods:name type="personal"><mods:namePart type="family">Beispiel</mods:namePart><mods:namePart type="given">Berta</mods:namePart><mods:role><mods:roleTerm type="code" authority="marcrelator">edt</mods:roleTerm></mods:role></mods:name>
    <mods:originInfo eventType="publication"><mods:place><mods:placeTerm type="text">Talheim</mods:placeTerm></mods:place><mods:publisher>Musterverlag</mods:publisher><mods:dateIssued point="start">1885</mods:dateIssued><mods:dateIssued point="end">1890</mods:dateIssued></mods:originInfo>
    <mods:location><mods:shelfLocator>Chr. 12</mods:shelfLocator></mods:location>
    <mods:typeOfResource>text</mods:typeOfResource>
    <mods:language><mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm></mods:language>
    <mods:abstract lang="ger">Eine erfundene Ortschronik mit gedruckten Seitenzahlen, einer quer gesetzten Tabelle und einem gesperrten Kapitel.</mods:abstract>
    <mods:accessCondition type="restriction on access">Free</mods:accessCondition>
    <mods:accessCondition type="use and reproduction">CC0 1.0</mods:accessCondition>
    <mods:recordInfo><mods:recordIdentifier source="samples">chronik-1890</mods:recordIdentifier></mods:recordInfo>
  </mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
  <mets:dmdSec ID="dmd-council"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
    <mods:titleInfo><mods:title>Aus den Akten des Rates</mods:title></mods:titleInfo>
    <mods:accessCondition type="restriction on access">Moving Wall frei ab 2090-12-31</mods:accessCondition>
  </mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
  <mets:fileSec>
    <mets:fileGrp USE="MASTER">
      <mets:file ID="images1" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/1.png"/></mets:file>
      <mets:file ID="images2" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/2.png"/></mets:file>
      <mets:file ID="images3" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/3.png"/></mets:file>
      <mets:file ID="images4" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/4.png"/></mets:file>
      <mets:file ID="images5" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/5.png"/></mets:file>
      <mets:file ID="images6" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/6.png"/></mets:file>
      <mets:file ID="images7" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/7.png"/></mets:file>
      <mets:file ID="images8" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/8.png"/></mets:file>
      <mets:file ID="images9" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/9.png"/></mets:file>
      <mets:file ID="images10" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/10.png"/></mets:file>
      <mets:file ID="images11" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/11.png"/></mets:file>
      <mets:file ID="images12" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/12.png"/></mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="FULLTEXT">
      <mets:file ID="alto1" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/1.xml"/></mets:file>
      <mets:file ID="alto2" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/2.xml"/></mets:file>
      <mets:file ID="alto3" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/3.xml"/></mets:file>
      <mets:file ID="alto4" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/4.xml"/></mets:file>
      <mets:file ID="alto5" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/5.xml"/></mets:file>
      <mets:file ID="alto6" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/6.xml"/></mets:file>
      <mets:file ID="alto7" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/7.xml"/></mets:file>
      <mets:file ID="alto8" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/8.xml"/></mets:file>
      <mets:file ID="alto9" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/9.xml"/></mets:file>
      <mets:file ID="alto10" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/10.xml"/></mets:file>
      <mets:file ID="alto11" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/11.xml"/></mets:file>
      <mets:file ID="alto12" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/12.xml"/></mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap TYPE="LOGICAL">
    <mets:div ID="work" TYPE="monograph" DMDID="dmd">
      <mets:div ID="title" TYPE="title_page" LABEL="Titelblatt"/>
      <mets:div ID="dedication" TYPE="dedication" LABEL="Widmung"/>
      <mets:div ID="contents" TYPE="contents" LABEL="Inhalt"/>
      <mets:div ID="fog" TYPE="chapter" LABEL="Das Jahr des Nebels"/>
      <mets:div ID="flood" TYPE="chapter" LABEL="Das Hochwasser"/>
      <mets:div ID="council" TYPE="chapter" LABEL="Aus den Akten des Rates" DMDID="dmd-council"/>
      <mets:div ID="bridge" TYPE="chapter" LABEL="Die neue Brücke"/>
    </mets:div>
  </mets:structMap>
  <mets:structMap TYPE="PHYSICAL">
    <mets:div ID="all" TYPE="physSequence">
      <mets:div ID="p1" TYPE="page" ORDER="1"><mets:fptr FILEID="images1"/><mets:fptr FILEID="alto1"/></mets:div>
      <mets:div ID="p2" TYPE="page" ORDER="2"><mets:fptr FILEID="images2"/><mets:fptr FILEID="alto2"/></mets:div>
      <mets:div ID="p3" TYPE="page" ORDER="3"><mets:fptr FILEID="images3"/><mets:fptr FILEID="alto3"/></mets:div>
      <mets:div ID="p4" TYPE="page" ORDER="4" ORDERLABEL="1"><mets:fptr FILEID="images4"/><mets:fptr FILEID="alto4"/></mets:div>
      <mets:div ID="p5" TYPE="page" ORDER="5" ORDERLABEL="2"><mets:fptr FILEID="images5"/><mets:fptr FILEID="alto5"/></mets:div>
      <mets:div ID="p6" TYPE="page" ORDER="6" ORDERLABEL="3"><mets:fptr FILEID="images6"/><mets:fptr FILEID="alto6"/></mets:div>
      <mets:div ID="p7" TYPE="page" ORDER="7" ORDERLABEL="4"><mets:fptr FILEID="images7"/><mets:fptr FILEID="alto7"/></mets:div>
      <mets:div ID="p8" TYPE="page" ORDER="8" ORDERLABEL="5"><mets:fptr FILEID="images8"/><mets:fptr FILEID="alto8"/></mets:div>
      <mets:div ID="p9" TYPE="page" ORDER="9" ORDERLABEL="6"><mets:fptr FILEID="images9"/><mets:fptr FILEID="alto9"/></mets:div>
      <mets:div ID="p10" TYPE="page" ORDER="10" ORDERLABEL="7"><mets:fptr FILEID="images10"/><mets:fptr FILEID="alto10"/></mets:div>
      <mets:div ID="p11" TYPE="page" ORDER="11" ORDERLABEL="8"><mets:fptr FILEID="images11"/><mets:fptr FILEID="alto11"/></mets:div>
      <mets:div ID="p12" TYPE="page" ORDER="12" ORDERLABEL="9"><mets:fptr FILEID="images12"/><mets:fptr FILEID="alto12"/></mets:div>
    </mets:div>
  </mets:structMap>
  <mets:structLink>
    <mets:smLink xlink:from="work" xlink:to="all"/>
    <mets:smLink xlink:from="title" xlink:to="p1"/>
    <mets:smLink xlink:from="dedication" xlink:to="p2"/>
    <mets:smLink xlink:from="contents" xlink:to="p3"/>
    <mets:smLink xlink:from="fog" xlink:to="p4"/>
    <mets:smLink xlink:from="fog" xlink:to="p5"/>
    <mets:smLink xlink:from="flood" xlink:to="p6"/>
    <mets:smLink xlink:from="flood" xlink:to="p7"/>
    <mets:smLink xlink:from="flood" xlink:to="p8"/>
    <mets:smLink xlink:from="council" xlink:to="p9"/>
    <mets:smLink xlink:from="council" xlink:to="p10"/>
    <mets:smLink xlink:from="bridge" xlink:to="p11"/>
    <mets:smLink xlink:from="bridge" xlink:to="p12"/>
  </mets:structLink>
</mets:mets>
