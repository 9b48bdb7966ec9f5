<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mets:metsHdr><mets:agent ROLE="CREATOR" TYPE="ORGANIZATION"><mets:name>Musterarchiv für Netzliteratur</mets:name></mets:agent></mets:metsHdr>
  <mets:dmdSec ID="dmd"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
    <mods:titleInfo><mods:title>Der Talbote</mods:title></mods:titleInfo>
    <mods:originInfo eventType="publication"><mods:place><mods:placeTerm type="text">Talheim</mods:placeTerm></mods:place><mods:publisher>Musterverlag</mods:publisher><mods:dateIssued encoding="iso8601">1901-12-28</mods:dateIssued></mods:originInfo>
    <mods:relatedItem type="host"><mods:titleInfo><mods:title>Der Talbote</mods:title></mods:titleInfo><mods:recordInfo><mods:recordIdentifier source="samples">talbote</mods:recordIdentifier></mods:recordInfo><mods:identifier type="zdb">9990001-9</mods:identifier></mods:relatedItem>
    <mods:part order="104"><mods:detail type="issue"><mods:number>104</mods:number></mods:detail></mods:part>
    <mods:typeOfResource>text</mods:typeOfResource>
    <mods:language><mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm></mods:language>
    <mods:abstract lang="ger">Eine Ausgabe einer erfundenen Zeitung.</mods:abstract>
    <mods:accessCondition type="restriction on access">Free</mods:accessCondition>
    <mods:accessCondition type="use and reproduction">CC0 1.0</mods:accessCondition>
    <mods:recordInfo><mods:recordIdentifier source="samples">talbote-1901-12-28</mods:recordIdentifier></mods:recordInfo>
  </mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
  <mets:fileSec>
    <mets:fileGrp USE="MASTER">
      <mets:file ID="images1" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/1.png"/></mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="FULLTEXT">
      <mets:file ID="alto1" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/1.xml"/></mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap TYPE="LOGICAL">
    <mets:div ID="paper" TYPE="newspaper">
      <mets:mptr LOCTYPE="URL" xlink:href="../talbote/mets.xml"/>
      <mets:div ID="year" TYPE="year" ORDERLABEL="1901">
        <mets:mptr LOCTYPE="URL" xlink:href="../talbote-1901/mets.xml"/>
        <mets:div ID="month" TYPE="month" ORDERLABEL="1901-12">
          <mets:div ID="day" TYPE="day" ORDERLABEL="1901-12-28">
            <mets:div ID="work" TYPE="issue" DMDID="dmd"/>
          </mets:div>
        </mets:div>
      </mets:div>
    </mets:div>
  </mets:structMap>
  <mets:structMap TYPE="PHYSICAL">
    <mets:div ID="all" TYPE="physSequence">
      <mets:div ID="p1" TYPE="page" ORDER="1" ORDERLABEL="1"><mets:fptr FILEID="images1"/><mets:fptr FILEID="alto1"/></mets:div>
    </mets:div>
  </mets:structMap>
  <mets:structLink>
    <mets:smLink xlink:from="work" xlink:to="all"/>
  </mets:structLink>
</mets:mets>
