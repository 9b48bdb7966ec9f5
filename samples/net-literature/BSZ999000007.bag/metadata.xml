<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:premis="info:lc/xmlns/premis-v2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <mets:metsHdr CREATEDATE="2016-05-02T09:00:00.000">
    <mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">
      <mets:name>Musterarchiv für Netzliteratur</mets:name>
    </mets:agent>
    <mets:metsDocumentID>_e5920673-7530-4db7-9d43-d1ffecd1345e</mets:metsDocumentID>
  </mets:metsHdr>
  <mets:dmdSec ID="_0bb662a8-c979-4b06-9b94-3cfc46f57327">
    <mets:mdWrap MDTYPE="MODS">
      <mets:xmlData>
        <mods:mods version="3.5">
          <mods:titleInfo>
            <mods:title lang="ger">Widerruf</mods:title>
            <mods:subTitle lang="ger">Ein Satz</mods:subTitle>
          </mods:titleInfo>
          <mods:name type="personal">
            <mods:namePart>Beispielmann, Theo</mods:namePart>
            <mods:role>
              <mods:roleTerm type="text">creator</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:originInfo>
            <mods:dateCreated encoding="iso8601">2005</mods:dateCreated>
          </mods:originInfo>
          <mods:location>
            <mods:url displayLabel="liveweb">http://widerruf.example/</mods:url>
          </mods:location>
          <mods:physicalDescription>
            <mods:form authority="marcform">electronic</mods:form>
            <mods:digitalOrigin>born digital</mods:digitalOrigin>
          </mods:physicalDescription>
          <mods:abstract type="descriptionByAuthor">Ich nehme alles zurück.</mods:abstract>
          <mods:abstract type="reflectiveDescription">Ein erfundenes Beispielwerk. Es ist gesperrt und erscheint nirgends.</mods:abstract>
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
    <mets:techMD ID="_fdc1786b-ddbd-458f-a156-c4df12bccdcb">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_6816de06-0a04-4f48-921b-18a91ab1c42f</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_20012170-d418-47af-a5b7-501ac9c1ffef</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_96605d95-9d7c-44f6-9d5c-482557450e65">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_20012170-d418-47af-a5b7-501ac9c1ffef</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>898c1357bdb180943be105d44c158dd72985baafdc381d638757981c1057e84e</premis:messageDigest>
              </premis:fixity>
              <premis:size>494</premis:size>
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
                <premis:relatedObjectIdentifierValue>_6816de06-0a04-4f48-921b-18a91ab1c42f</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_90e32e82-3945-4353-8cde-ce75921ebce6">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_139f7110-60c7-4494-ad19-2da3c82ad589</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_5d698c8b-4448-4030-b3c6-68b114ed2049</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_88c780f6-907f-4669-8ba9-55f3e4096150">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_5d698c8b-4448-4030-b3c6-68b114ed2049</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>76ea1357c8a48a21ea3e59e2c1c3642080b4348e0ac9e872bc6a91fb985f85a3</premis:messageDigest>
              </premis:fixity>
              <premis:size>6144</premis:size>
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
                <premis:relatedObjectIdentifierValue>_139f7110-60c7-4494-ad19-2da3c82ad589</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:rightsMD ID="_9d19ee45-032b-4328-8bb5-7b5cd3e89d32">
      <mets:mdWrap MDTYPE="MODS">
        <mets:xmlData>
          <mods:mods version="3.5">
            <mods:accessCondition type="restriction on access">Blocked</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">Beispielmann, Theo</mods:accessCondition>
          </mods:mods>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:rightsMD>
  </mets:amdSec>
  <mets:fileSec ID="_69dd6493-1778-4b95-83b9-6d91aba018ea">
    <mets:fileGrp USE="crawl">
      <mets:file ID="_20012170-d418-47af-a5b7-501ac9c1ffef" ADMID="_96605d95-9d7c-44f6-9d5c-482557450e65" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/crawl.warc.gz"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="screenshot">
      <mets:file ID="_5d698c8b-4448-4030-b3c6-68b114ed2049" ADMID="_88c780f6-907f-4669-8ba9-55f3e4096150" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/startseite.png"/>
      </mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap ID="_ca357568-e293-4bf1-937c-99611d775b7c">
    <mets:div>
      <mets:div TYPE="crawl" ADMID="_fdc1786b-ddbd-458f-a156-c4df12bccdcb">
        <mets:fptr FILEID="_20012170-d418-47af-a5b7-501ac9c1ffef"/>
      </mets:div>
      <mets:div TYPE="screenshot" ADMID="_90e32e82-3945-4353-8cde-ce75921ebce6">
        <mets:fptr FILEID="_5d698c8b-4448-4030-b3c6-68b114ed2049"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
