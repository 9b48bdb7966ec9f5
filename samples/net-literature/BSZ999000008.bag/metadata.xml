<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:premis="info:lc/xmlns/premis-v2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <mets:metsHdr CREATEDATE="2016-05-02T09:00:00.000">
    <mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">
      <mets:name>Musterarchiv für Netzliteratur</mets:name>
    </mets:agent>
    <mets:metsDocumentID>_f6f62c28-e927-4b48-af62-e63a1a5356b5</mets:metsDocumentID>
  </mets:metsHdr>
  <mets:dmdSec ID="_8afd2973-f863-4958-8e75-f4ba60d6c766">
    <mets:mdWrap MDTYPE="MODS">
      <mets:xmlData>
        <mods:mods version="3.5">
          <mods:titleInfo>
            <mods:title lang="eng">Small Print Ocean</mods:title>
            <mods:subTitle lang="eng">Terms and conditions of the sea</mods:subTitle>
          </mods:titleInfo>
          <mods:name type="personal">
            <mods:namePart>Sample, Sam</mods:namePart>
            <mods:role>
              <mods:roleTerm type="text">creator</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:originInfo>
            <mods:dateCreated encoding="iso8601">2003</mods:dateCreated>
          </mods:originInfo>
          <mods:location>
            <mods:url displayLabel="liveweb">http://small-print.example/</mods:url>
          </mods:location>
          <mods:physicalDescription>
            <mods:form authority="marcform">electronic</mods:form>
            <mods:digitalOrigin>born digital</mods:digitalOrigin>
          </mods:physicalDescription>
          <mods:abstract type="descriptionByAuthor">By reading this you agree to get wet.</mods:abstract>
          <mods:abstract type="reflectiveDescription">An invented sample work. Sixteen words of legal boilerplate repeat until they look like water.</mods:abstract>
          <mods:typeOfResource>mixed material</mods:typeOfResource>
          <mods:genre authority="marcgt">web site</mods:genre>
          <mods:language>
            <mods:languageTerm type="code" authority="iso639-2b">eng</mods:languageTerm>
          </mods:language>
        </mods:mods>
      </mets:xmlData>
    </mets:mdWrap>
  </mets:dmdSec>
  <mets:amdSec>
    <mets:techMD ID="_297a21d7-6bc7-4bf5-9638-0ed6fcf7f49d">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_c91752a3-3d58-4cab-b01b-a9880a3efb80</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_ae4ecf4b-2ad9-440a-b36e-bf511d95389b</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_d85328b6-be77-4448-a8b0-9a933dcdb856">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_ae4ecf4b-2ad9-440a-b36e-bf511d95389b</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>350bd8436a6b8231cd4b8ff78242772a3bee67e331ffc7926c3b2a3a90abd15c</premis:messageDigest>
              </premis:fixity>
              <premis:size>129348</premis:size>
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
                <premis:contentLocationValue>./data/start-page.png</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_c91752a3-3d58-4cab-b01b-a9880a3efb80</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:rightsMD ID="_8cda80a3-4b45-4123-917f-6494e8c2d219">
      <mets:mdWrap MDTYPE="MODS">
        <mets:xmlData>
          <mods:mods version="3.5">
            <mods:accessCondition type="restriction on access">Free</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">Sample, Sam</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">CC BY-NC-ND 4.0</mods:accessCondition>
          </mods:mods>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:rightsMD>
  </mets:amdSec>
  <mets:fileSec ID="_50806f01-7a1d-456c-b62c-228e40df7c9a">
    <mets:fileGrp USE="screenshot">
      <mets:file ID="_ae4ecf4b-2ad9-440a-b36e-bf511d95389b" ADMID="_d85328b6-be77-4448-a8b0-9a933dcdb856" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/start-page.png"/>
      </mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap ID="_51423286-a6ec-431f-b526-3b4519a2105c">
    <mets:div>
      <mets:div TYPE="screenshot" ADMID="_297a21d7-6bc7-4bf5-9638-0ed6fcf7f49d">
        <mets:fptr FILEID="_ae4ecf4b-2ad9-440a-b36e-bf511d95389b"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
