<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:premis="info:lc/xmlns/premis-v2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <mets:metsHdr CREATEDATE="2016-05-02T09:00:00.000">
    <mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">
      <mets:name>Musterarchiv für Netzliteratur</mets:name>
    </mets:agent>
    <mets:metsDocumentID>_f0dfb4a5-d8a0-44df-bfd6-3116e1ea24c4</mets:metsDocumentID>
  </mets:metsHdr>
  <mets:dmdSec ID="_da711448-96c8-4a19-a4b2-d2bc815a47c5">
    <mets:mdWrap MDTYPE="MODS">
      <mets:xmlData>
        <mods:mods version="3.5">
          <mods:titleInfo>
            <mods:title lang="ger">Tidenkalender</mods:title>
            <mods:subTitle lang="ger">Ein Gedicht, das zweimal am Tag abläuft</mods:subTitle>
          </mods:titleInfo>
          <mods:name type="personal">
            <mods:namePart>Musterfrau, Marit</mods:namePart>
            <mods:role>
              <mods:roleTerm type="text">creator</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:name type="personal">
            <mods:namePart>Platzhalter, Paul</mods:namePart>
            <mods:role>
              <mods:roleTerm type="text">programmer</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:originInfo>
            <mods:dateCreated encoding="iso8601">2003</mods:dateCreated>
          </mods:originInfo>
          <mods:location>
            <mods:url displayLabel="liveweb">http://tidenkalender.example/</mods:url>
          </mods:location>
          <mods:physicalDescription>
            <mods:form authority="marcform">electronic</mods:form>
            <mods:digitalOrigin>born digital</mods:digitalOrigin>
          </mods:physicalDescription>
          <mods:abstract type="descriptionByAuthor">Ich wollte ein Gedicht, das man verpassen kann. Bei Ebbe fehlen Wörter, bei Flut kommen sie in anderer Reihenfolge zurück.</mods:abstract>
          <mods:abstract type="reflectiveDescription">Ein erfundenes Beispielwerk. Drei verlinkte Seiten setzen denselben Vierzeiler auf Wellenlinien und machen die Uhrzeit zur Lesart.</mods:abstract>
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
    <mets:techMD ID="_9b810e76-6ec9-4286-a3ca-828dd5f4b3b2">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_e4b06ce6-0741-47a8-bce4-2c8218072e8c</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_b2221a58-008a-45a6-8464-7159c324c985</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_cd447e35-b8b6-48fe-842e-3d437204e52d">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_b2221a58-008a-45a6-8464-7159c324c985</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>93c6857148ded22fa005fa049e1c89e70c9c07be28b7086ec8716c7f62f8df05</premis:messageDigest>
              </premis:fixity>
              <premis:size>10595</premis:size>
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
                <premis:relatedObjectIdentifierValue>_e4b06ce6-0741-47a8-bce4-2c8218072e8c</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_05b6e6e3-07d4-4edc-9143-1193e6c3f339">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_1a2b8f1f-f1fd-42a2-9755-d4c13a902931</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_025b413f-8a9a-421e-a648-a7dd06839eb9</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>has part</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_afbd67f9-6196-49cf-a198-8ad9f06c144a</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>has part</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_b9d179e0-6c0f-44f5-b813-0c4237730edf</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
            <premis:relationship>
              <premis:relationshipType>structural</premis:relationshipType>
              <premis:relationshipSubType>has part</premis:relationshipSubType>
              <premis:relatedObjectIdentification>
                <premis:relatedObjectIdentifierType>UUID</premis:relatedObjectIdentifierType>
                <premis:relatedObjectIdentifierValue>_c381e88f-38c0-48fd-8712-b8bc076f3787</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_8d88348a-7eed-4d14-b06d-3fef701966a0">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_025b413f-8a9a-421e-a648-a7dd06839eb9</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>226bfa617843e3856cbf517499e39bbf7498969dcc3ec921029d6ba9c6060585</premis:messageDigest>
              </premis:fixity>
              <premis:size>262390</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>Tagged Image File Format</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/353</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/1-startseite.tif</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_1a2b8f1f-f1fd-42a2-9755-d4c13a902931</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_ad45f23d-3b1a-41df-987f-d2803bab6c39">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_afbd67f9-6196-49cf-a198-8ad9f06c144a</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>417b052810517e08c5f868891ad340b21e2bffa2d451c77ce77566115015c1fd</premis:messageDigest>
              </premis:fixity>
              <premis:size>43706</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>Tagged Image File Format</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/353</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/2-ebbe.tif</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_1a2b8f1f-f1fd-42a2-9755-d4c13a902931</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_f3c64af7-75a8-4294-82cd-789a380208a9">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_b9d179e0-6c0f-44f5-b813-0c4237730edf</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>98a1dff794407a554793d4db40f9e6c34a442f7eb1f840a38abdc5c4f2e16477</premis:messageDigest>
              </premis:fixity>
              <premis:size>30233</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>JPEG File Interchange Format</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/43</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/2-ebbe.jpg</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_1a2b8f1f-f1fd-42a2-9755-d4c13a902931</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_6a8ac4ba-0580-4975-ad2f-89d94a2f20aa">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_c381e88f-38c0-48fd-8712-b8bc076f3787</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>1c51b93dc39c64ffc1083a89666c6df4b83a6805bf1617b9f3ef9a44dc1cfc13</premis:messageDigest>
              </premis:fixity>
              <premis:size>54739</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>JPEG File Interchange Format</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/43</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/3-flut.jpg</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_1a2b8f1f-f1fd-42a2-9755-d4c13a902931</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_a11d459a-2f97-4d87-9999-9e3fa46d6753">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_ec148cb4-8e73-4a47-aa90-a8f0d66b829e</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:environment>
              <premis:environmentCharacteristic>known to work</premis:environmentCharacteristic>
              <premis:environmentPurpose>render</premis:environmentPurpose>
              <premis:software>
                <premis:swName>VideoLAN ; VLC</premis:swName>
                <premis:swVersion>2.2</premis:swVersion>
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
                <premis:relatedObjectIdentifierValue>_4be03db0-dc25-44bd-b940-67edfe175330</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_e5446dd4-552b-42f6-be3e-dc0a1ef2a4f0">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_4be03db0-dc25-44bd-b940-67edfe175330</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>4e9dcadd87a4ceaf0543ec80a6d3f0dcb824200710476059f8529a731fbdae35</premis:messageDigest>
              </premis:fixity>
              <premis:size>49518</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>MPEG-4 Media File</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>fmt/199</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/rundgang.mp4</premis:contentLocationValue>
              </premis:contentLocation>
            </premis:storage>
            <premis:environment>
              <premis:environmentCharacteristic>known to work</premis:environmentCharacteristic>
              <premis:environmentPurpose>render</premis:environmentPurpose>
              <premis:software>
                <premis:swName>VideoLAN ; VLC</premis:swName>
                <premis:swVersion>2.2</premis:swVersion>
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
                <premis:relatedObjectIdentifierValue>_ec148cb4-8e73-4a47-aa90-a8f0d66b829e</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_81f9c1f6-6c0f-4459-b79b-17aeefba91fc">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_803468b6-b610-49f7-b927-0f4eb8b333a8</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_3099fdf5-ab99-454a-a901-e35cd47d380d</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_f9341c68-966b-4ea1-88be-ab134da98f1d">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_3099fdf5-ab99-454a-a901-e35cd47d380d</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>d116469a3c8db920bd1bae0e7a41a1d9ac57f9ab263bdb5afa1b34ff14f1ba0e</premis:messageDigest>
              </premis:fixity>
              <premis:size>7801</premis:size>
              <premis:format>
                <premis:formatDesignation>
                  <premis:formatName>ZIP Format</premis:formatName>
                </premis:formatDesignation>
                <premis:formatRegistry>
                  <premis:formatRegistryName>PRONOM</premis:formatRegistryName>
                  <premis:formatRegistryKey>x-fmt/263</premis:formatRegistryKey>
                </premis:formatRegistry>
              </premis:format>
            </premis:objectCharacteristics>
            <premis:storage>
              <premis:contentLocation>
                <premis:contentLocationType>Path</premis:contentLocationType>
                <premis:contentLocationValue>./data/quellen.zip</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_803468b6-b610-49f7-b927-0f4eb8b333a8</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:rightsMD ID="_be6521cc-3e24-44e3-baf0-27bc08d6af57">
      <mets:mdWrap MDTYPE="MODS">
        <mets:xmlData>
          <mods:mods version="3.5">
            <mods:accessCondition type="restriction on access">Free</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">Musterfrau, Marit</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">CC BY 4.0</mods:accessCondition>
          </mods:mods>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:rightsMD>
  </mets:amdSec>
  <mets:fileSec ID="_aa2ca1af-6a10-4b75-a77f-6cbdcc22af58">
    <mets:fileGrp USE="crawl">
      <mets:file ID="_b2221a58-008a-45a6-8464-7159c324c985" ADMID="_cd447e35-b8b6-48fe-842e-3d437204e52d" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/crawl.warc.gz"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="screenshot">
      <mets:file ID="_025b413f-8a9a-421e-a648-a7dd06839eb9" ADMID="_8d88348a-7eed-4d14-b06d-3fef701966a0" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/1-startseite.tif"/>
      </mets:file>
      <mets:file ID="_afbd67f9-6196-49cf-a198-8ad9f06c144a" ADMID="_ad45f23d-3b1a-41df-987f-d2803bab6c39" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/2-ebbe.tif"/>
      </mets:file>
      <mets:file ID="_b9d179e0-6c0f-44f5-b813-0c4237730edf" ADMID="_f3c64af7-75a8-4294-82cd-789a380208a9" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/2-ebbe.jpg"/>
      </mets:file>
      <mets:file ID="_c381e88f-38c0-48fd-8712-b8bc076f3787" ADMID="_6a8ac4ba-0580-4975-ad2f-89d94a2f20aa" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/3-flut.jpg"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="screencast">
      <mets:file ID="_4be03db0-dc25-44bd-b940-67edfe175330" ADMID="_e5446dd4-552b-42f6-be3e-dc0a1ef2a4f0" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/rundgang.mp4"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="source code">
      <mets:file ID="_3099fdf5-ab99-454a-a901-e35cd47d380d" ADMID="_f9341c68-966b-4ea1-88be-ab134da98f1d" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/quellen.zip"/>
      </mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap ID="_e1fab9d7-8c7e-434f-9dfb-d3d12c4a3698">
    <mets:div>
      <mets:div TYPE="crawl" ADMID="_9b810e76-6ec9-4286-a3ca-828dd5f4b3b2">
        <mets:fptr FILEID="_b2221a58-008a-45a6-8464-7159c324c985"/>
      </mets:div>
      <mets:div TYPE="screenshot" ADMID="_05b6e6e3-07d4-4edc-9143-1193e6c3f339">
        <mets:fptr FILEID="_025b413f-8a9a-421e-a648-a7dd06839eb9"/>
        <mets:fptr FILEID="_afbd67f9-6196-49cf-a198-8ad9f06c144a"/>
        <mets:fptr FILEID="_b9d179e0-6c0f-44f5-b813-0c4237730edf"/>
        <mets:fptr FILEID="_c381e88f-38c0-48fd-8712-b8bc076f3787"/>
      </mets:div>
      <mets:div TYPE="screencast" ADMID="_a11d459a-2f97-4d87-9999-9e3fa46d6753">
        <mets:fptr FILEID="_4be03db0-dc25-44bd-b940-67edfe175330"/>
      </mets:div>
      <mets:div TYPE="source code" ADMID="_81f9c1f6-6c0f-4459-b79b-17aeefba91fc">
        <mets:fptr FILEID="_3099fdf5-ab99-454a-a901-e35cd47d380d"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
