<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:premis="info:lc/xmlns/premis-v2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <mets:metsHdr CREATEDATE="2016-05-02T09:00:00.000">
    <mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">
      <mets:name>Musterarchiv für Netzliteratur</mets:name>
    </mets:agent>
    <mets:metsDocumentID>_65b675cd-0492-44f5-b9b2-1c95055455e8</mets:metsDocumentID>
  </mets:metsHdr>
  <mets:dmdSec ID="_f5bb9188-b805-49e9-890b-20bb257e8454">
    <mets:mdWrap MDTYPE="MODS">
      <mets:xmlData>
        <mods:mods version="3.5">
          <mods:titleInfo>
            <mods:title lang="ger">Briefe an 2090</mods:title>
            <mods:subTitle lang="ger">Post mit langer Laufzeit</mods:subTitle>
          </mods:titleInfo>
          <mods:name type="personal">
            <mods:namePart>Musterfrau, Marit</mods:namePart>
            <mods:role>
              <mods:roleTerm type="text">creator</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:originInfo>
            <mods:dateCreated encoding="iso8601">2010</mods:dateCreated>
          </mods:originInfo>
          <mods:location>
            <mods:url displayLabel="liveweb">http://briefe.example/</mods:url>
          </mods:location>
          <mods:physicalDescription>
            <mods:form authority="marcform">electronic</mods:form>
            <mods:digitalOrigin>born digital</mods:digitalOrigin>
          </mods:physicalDescription>
          <mods:abstract type="descriptionByAuthor">Bitte nicht vor dem Datum auf dem Umschlag öffnen.</mods:abstract>
          <mods:abstract type="reflectiveDescription">Ein erfundenes Beispielwerk. Seine Sperrfrist läuft noch.</mods:abstract>
          <mods:typeOfResource>mixed material</mods:typeOfResource>
          <mods:genre authority="marcgt">web site</mods:genre>
          <mods:language>
            <mods:languageTerm type="code" authority="iso639-2b">ger</mods:languageTerm>
          </mods:language>
        </mods:mods>
      </mets:xmlData>
    </mets:mdWrap>
  </mets:dmdSec>
  <mets:amdSec>
    <mets:techMD ID="_b3df44a4-7467-437a-8b63-e0efb62ac1fe">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_a5f09e63-45dd-487d-a81a-a40a2b0b8c12</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:environment>
              <premis:environmentCharacteristic>known to work</premis:environmentCharacteristic>
              <premis:environmentPurpose>render</premis:environmentPurpose>
              <premis:software>
                <premis:swName>Mozilla ; Firefox</premis:swName>
                <premis:swVersion>45.0</premis:swVersion>
                <premis:swType>renderer</premis:swType>
              </premis:software>
              <premis:hardware>
                <premis:hwName>x86-64 PC</premis:hwName>
                <premis:hwType>processor</premis:hwType>
              </premis:hardware>
            </premis:environment>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>has part</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_1d3b993f-7949-4eab-bf1a-355e526eb523</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_57e54acc-62f5-480c-8fdf-8e1a060cea63">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_1d3b993f-7949-4eab-bf1a-355e526eb523</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>3db61bd49ffef031d83e203e28dd31518ee21482d53269651627c2833056824c</premis:messageDigest>
              </premis:fixity>
              <premis:size>635</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>WARC</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/289</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/crawl.warc.gz</premis:contentLocationValue>
              </premis:contentLocation>
            </premis:storage>
            <premis:environment>
              <premis:environmentCharacteristic>known to work</premis:environmentCharacteristic>
              <premis:environmentPurpose>render</premis:environmentPurpose>
              <premis:software>
                <premis:swName>Mozilla ; Firefox</premis:swName>
                <premis:swVersion>45.0</premis:swVersion>
                <premis:swType>renderer</premis:swType>
              </premis:software>
              <premis:hardware>
                <premis:hwName>x86-64 PC</premis:hwName>
                <premis:hwType>processor</premis:hwType>
              </premis:hardware>
            </premis:environment>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>is part of</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_a5f09e63-45dd-487d-a81a-a40a2b0b8c12</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_baeb41a5-e65a-4149-80e2-a20a1bd7ce73">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_4227de21-3023-480c-8bd3-f5e06bc15385</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:environment>
              <premis:environmentCharacteristic>known to work</premis:environmentCharacteristic>
              <premis:environmentPurpose>render</premis:environmentPurpose>
              <premis:software>
                <premis:swName>GNOME ; Image Viewer</premis:swName>
                <premis:swVersion>3.18</premis:swVersion>
                <premis:swType>renderer</premis:swType>
              </premis:software>
              <premis:hardware>
                <premis:hwName>x86-64 PC</premis:hwName>
                <premis:hwType>processor</premis:hwType>
              </premis:hardware>
            </premis:environment>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>has part</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_f72f2bb8-3586-4ca7-ba0b-85188296f5ea</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_f9bddea5-d129-42e4-ae80-fa489b0bca16">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_f72f2bb8-3586-4ca7-ba0b-85188296f5ea</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>812d095e8575b9a445bc7b68a7a93e639293868dfde4d41844c767d4a2d67612</premis:messageDigest>
              </premis:fixity>
              <premis:size>21353</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>Portable Network Graphics</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/11</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/startseite.png</premis:contentLocationValue>
              </premis:contentLocation>
            </premis:storage>
            <premis:environment>
              <premis:environmentCharacteristic>known to work</premis:environmentCharacteristic>
              <premis:environmentPurpose>render</premis:environmentPurpose>
              <premis:software>
                <premis:swName>GNOME ; Image Viewer</premis:swName>
                <premis:swVersion>3.18</premis:swVersion>
                <premis:swType>renderer</premis:swType>
              </premis:software>
              <premis:hardware>
                <premis:hwName>x86-64 PC</premis:hwName>
                <premis:hwType>processor</premis:hwType>
              </premis:hardware>
            </premis:environment>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>is part of</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_4227de21-3023-480c-8bd3-f5e06bc15385</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:rightsMD ID="_819d7ca7-b461-48cc-b217-54ef2904acec">
      <mets:mdWrap MDTYPE="MODS">
        <mets:xmlData>
          <mods:mods version="3.5">
            <mods:accessCondition type="restriction on access">Moving Wall released from 2090-01-01</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">Musterfrau, Marit</mods:accessCondition>
          </mods:mods>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:rightsMD>
  </mets:amdSec>
  <mets:fileSec ID="_d50e0097-8b71-49cd-ad39-eb43ad9cedde">
    <mets:fileGrp USE="crawl">
      <mets:file ID="_1d3b993f-7949-4eab-bf1a-355e526eb523" ADMID="_57e54acc-62f5-480c-8fdf-8e1a060cea63" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/crawl.warc.gz"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="screenshot">
      <mets:file ID="_f72f2bb8-3586-4ca7-ba0b-85188296f5ea" ADMID="_f9bddea5-d129-42e4-ae80-fa489b0bca16" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/startseite.png"/>
      </mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap ID="_a17a4340-f9c0-4fef-ba1b-1bf13879399b">
    <mets:div>
      <mets:div TYPE="crawl" ADMID="_b3df44a4-7467-437a-8b63-e0efb62ac1fe">
        <mets:fptr FILEID="_1d3b993f-7949-4eab-bf1a-355e526eb523"/>
      </mets:div>
      <mets:div TYPE="screenshot" ADMID="_baeb41a5-e65a-4149-80e2-a20a1bd7ce73">
        <mets:fptr FILEID="_f72f2bb8-3586-4ca7-ba0b-85188296f5ea"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
