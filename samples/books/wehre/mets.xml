<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mets:metsHdr><mets:agent ROLE="CREATOR" TYPE="ORGANIZATION"><mets:name>Musterarchiv für Netzliteratur</mets:name></mets:agent></mets:metsHdr>
  <mets:dmdSec ID="dmd"><mets:mdWrap MDTYPE="MODS"><mets:xmlData><mods:mods>
    <mods:titleInfo><mods:title>Vom Bau der Wehre</mods:title></mods:titleInfo>
    <mods:name type="personal"><mods:namePart type="family">Exempel</mods:namePart><mods:namePart type="given">Emil</mods:namePart><mods:role><mods:roleTerm type="code" authority="marcrelator">aut</mods:roleTerm></mods:role></mods:name>
    <mods:originInfo eventType="publication"><mods:place><mods:placeTerm type="text">Talheim</mods:placeTerm></mods:place><mods:publisher>Musterverlag</mods:publisher><mods:dateIssued point="start">1888</mods:dateIssued><mods:dateIssued point="end">1889</mods:dateIssued></mods:originInfo>
    <mods:typeOfResource>text</mods:typeOfResource>
    <mods:language><mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm></mods:language>
    <mods:abstract lang="ger">Ein erfundenes Werk in zwei Bänden, von denen sich der zweite nur im Haus öffnet.</mods:abstract>
    <mods:accessCondition type="restriction on access">Free</mods:accessCondition>
    <mods:accessCondition type="use and reproduction">CC0 1.0</mods:accessCondition>
    <mods:recordInfo><mods:recordIdentifier source="samples">wehre</mods:recordIdentifier></mods:recordInfo>
  </mods:mods></mets:xmlData></mets:mdWrap></mets:dmdSec>
  <mets:structMap TYPE="LOGICAL">
    <mets:div ID="work" TYPE="multivolume_work" DMDID="dmd">
      <mets:div ID="v1" TYPE="volume" LABEL="Band 1">
        <mets:mptr LOCTYPE="URL" xlink:href="../wehre-1/mets.xml"/>
      </mets:div>
      <mets:div ID="v2" TYPE="volume" LABEL="Band 2">
        <mets:mptr LOCTYPE="URL" xlink:href="../wehre-2/mets.xml"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
