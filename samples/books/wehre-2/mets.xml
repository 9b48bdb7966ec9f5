<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mets:metsHdr><mets:agent ROLE="CREATOR" TYPE="ORGANIZATION"><mets:name>Musterarchiv für Netzliteratur</mets:name></mets:agent></mets:metsHdr>
  <mets:dmdSec ID="dmd"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
    <mods:titleInfo><mods:title>Vom Bau der Wehre</mods:title><mods:partNumber>Band 2</mods:partNumber></mods:titleInfo>
    <mods:name type="personal"><mods:namePart type="family">Exempel</mods:namePart><mods:namePart type="given">Emil</mods:namePart><mods:role><mods:roleTerm type="code" authority="marcrelator">aut</mods:roleTerm></mods:role></mods:name>
    <mods:originInfo eventType="publication"><mods:place><mods:placeTerm type="text">Talheim</mods:placeTerm></mods:place><mods:publisher>Musterverlag</mods:publisher><mods:dateIssued encoding="iso8601">1889</mods:dateIssued></mods:originInfo>
    <mods:relatedItem type="host"><mods:titleInfo><mods:title>Vom Bau der Wehre</mods:title></mods:titleInfo><mods:recordInfo><mods:recordIdentifier source="samples">wehre</mods:recordIdentifier></mods:recordInfo></mods:relatedItem>
    <mods:part order="2"><mods:detail type="volume"><mods:number>2</mods:number></mods:detail></mods:part>
    <mods:typeOfResource>text</mods:typeOfResource>
    <mods:language><mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm></mods:language>
    <mods:abstract lang="ger">Ein Band eines erfundenen Werks.</mods:abstract>
    <mods:accessCondition type="restriction on access">Domain</mods:accessCondition>
    <mods:accessCondition type="use and reproduction">CC0 1.0</mods:accessCondition>
    <mods:recordInfo><mods:recordIdentifier source="samples">wehre-2</mods:recordIdentifier></mods:recordInfo>
  </mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
  <mets:fileSec>
    <mets:fileGrp USE="MASTER">
      <mets:file ID="images1" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/1.png"/></mets:file>
      <mets:file ID="images2" MIMETYPE="image/png"><mets:FLocat LOCTYPE="URL" xlink:href="images/2.png"/></mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="FULLTEXT">
      <mets:file ID="alto1" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/1.xml"/></mets:file>
      <mets:file ID="alto2" MIMETYPE="text/xml"><mets:FLocat LOCTYPE="URL" xlink:href="alto/2.xml"/></mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap TYPE="LOGICAL">
    <mets:div ID="whole" TYPE="multivolume_work">
      <mets:mptr LOCTYPE="URL" xlink:href="../wehre/mets.xml"/>
      <mets:div ID="work" TYPE="volume" DMDID="dmd"/>
    </mets:div>
  </mets:structMap>
  <mets:structMap TYPE="PHYSICAL">
    <mets:div ID="all" TYPE="physSequence">
      <mets:div ID="p1" TYPE="page" ORDER="1"><mets:fptr FILEID="images1"/><mets:fptr FILEID="alto1"/></mets:div>
      <mets:div ID="p2" TYPE="page" ORDER="2" ORDERLABEL="1"><mets:fptr FILEID="images2"/><mets:fptr FILEID="alto2"/></mets:div>
    </mets:div>
  </mets:structMap>
  <mets:structLink>
    <mets:smLink xlink:from="work" xlink:to="all"/>
  </mets:structLink>
</mets:mets>
