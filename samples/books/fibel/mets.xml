<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mets:metsHdr CREATEDATE="2016-05-02T09:00:00.000">
    <mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">
      <mets:name>Musterarchiv für Netzliteratur</mets:name>
    </mets:agent>
    <mets:metsDocumentID>_c96fa758-02b0-47f8-86fa-adb10a248cff</mets:metsDocumentID>
  </mets:metsHdr>
  <mets:dmdSec ID="dmd">
    <mets:mdWrap MDTYPE="MODS">
      <mets:xmlData>
        <mods:mods>
          <mods:titleInfo lang="ger">
            <mods:title>Kleine Fibel des Nebels</mods:title>
          </mods:titleInfo>
          <mods:name type="personal">
            <mods:namePart type="family">Exempel</mods:namePart>
            <mods:namePart type="given">Emil</mods:namePart>
            <mods:role>
              <mods:roleTerm type="code" authority="marcrelator">aut</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:typeOfResource>text</mods:typeOfResource>
          <mods:originInfo>
            <mods:publisher>Musterverlag</mods:publisher>
            <mods:dateIssued>1911</mods:dateIssued>
          </mods:originInfo>
          <mods:language>
            <mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm>
          </mods:language>
          <mods:physicalDescription>
            <mods:extent>3 Seiten</mods:extent>
          </mods:physicalDescription>
          <mods:abstract lang="ger">Ein erfundenes Buch, als Beispiel für ein Digitalisat mit Inhaltsverzeichnis und Volltext.</mods:abstract>
          <mods:accessCondition type="restriction on access">open access</mods:accessCondition>
          <mods:accessCondition type="use and reproduction">CC0 1.0</mods:accessCondition>
          <mods:recordInfo>
            <mods:recordIdentifier source="samples">fibel-1911</mods:recordIdentifier>
          </mods:recordInfo>
        </mods:mods>
      </mets:xmlData>
    </mets:mdWrap>
  </mets:dmdSec>
  <mets:fileSec>
    <mets:fileGrp USE="MASTER">
      <mets:file ID="images1" MIMETYPE="image/png">
        <mets:FLocat LOCTYPE="URL" xlink:href="data/images/1.png"/>
      </mets:file>
      <mets:file ID="images2" MIMETYPE="image/png">
        <mets:FLocat LOCTYPE="URL" xlink:href="data/images/2.png"/>
      </mets:file>
      <mets:file ID="images3" MIMETYPE="image/png">
        <mets:FLocat LOCTYPE="URL" xlink:href="data/images/3.png"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="FULLTEXT">
      <mets:file ID="alto1" MIMETYPE="text/xml">
        <mets:FLocat LOCTYPE="URL" xlink:href="data/alto/1.xml"/>
      </mets:file>
      <mets:file ID="alto2" MIMETYPE="text/xml">
        <mets:FLocat LOCTYPE="URL" xlink:href="data/alto/2.xml"/>
      </mets:file>
      <mets:file ID="alto3" MIMETYPE="text/xml">
        <mets:FLocat LOCTYPE="URL" xlink:href="data/alto/3.xml"/>
      </mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap TYPE="LOGICAL">
    <mets:div ID="log0" TYPE="Monograph" DMDID="dmd">
      <mets:div ID="log1" TYPE="TitlePage" LABEL="Titelblatt"/>
      <mets:div ID="log2" TYPE="Chapter" LABEL="Erste Lektion"/>
      <mets:div ID="log3" TYPE="Chapter" LABEL="Zweite Lektion"/>
    </mets:div>
  </mets:structMap>
  <mets:structMap TYPE="PHYSICAL">
    <mets:div ID="phys0" TYPE="physSequence">
      <mets:div ID="phys1" TYPE="page" ORDER="1" ORDERLABEL="[Titel]">
        <mets:fptr FILEID="images1"/>
        <mets:fptr FILEID="alto1"/>
      </mets:div>
      <mets:div ID="phys2" TYPE="page" ORDER="2" ORDERLABEL="1">
        <mets:fptr FILEID="images2"/>
        <mets:fptr FILEID="alto2"/>
      </mets:div>
      <mets:div ID="phys3" TYPE="page" ORDER="3" ORDERLABEL="2">
        <mets:fptr FILEID="images3"/>
        <mets:fptr FILEID="alto3"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
  <mets:structLink>
    <mets:smLink xlink:from="log0" xlink:to="phys0"/>
    <mets:smLink xlink:from="log1" xlink:to="phys1"/>
    <mets:smLink xlink:from="log2" xlink:to="phys2"/>
    <mets:smLink xlink:from="log3" xlink:to="phys3"/>
  </mets:structLink>
</mets:mets>
