<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<mets:mets xmlns:mets="http://www.loc.gov/METS/" xmlns:mods="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:premis="info:lc/xmlns/premis-v2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <mets:metsHdr CREATEDATE="2016-05-02T09:00:00.000">
    <mets:agent ROLE="CREATOR" TYPE="ORGANIZATION">
      <mets:name>Musterarchiv für Netzliteratur</mets:name>
    </mets:agent>
    <mets:metsDocumentID>_63db01fc-aa7c-414b-b01d-bf291abb8ba3</mets:metsDocumentID>
  </mets:metsHdr>
  <mets:dmdSec ID="_04673b75-7ff2-4341-810d-2e304bcb6b22">
    <mets:mdWrap MDTYPE="MODS">
      <mets:xmlData>
        <mods:mods version="3.5">
          <mods:titleInfo>
            <mods:title lang="ger">Wetterbericht für Innenräume</mods:title>
            <mods:subTitle lang="ger">Videotext-Gedichte</mods:subTitle>
          </mods:titleInfo>
          <mods:name type="personal">
            <mods:namePart>Platzhalter, Paul</mods:namePart>
            <mods:role>
              <mods:roleTerm type="text">creator</mods:roleTerm>
            </mods:role>
          </mods:name>
          <mods:originInfo>
            <mods:dateCreated encoding="iso8601">2012</mods:dateCreated>
          </mods:originInfo>
          <mods:location>
            <mods:url displayLabel="liveweb">http://innenwetter.example/</mods:url>
          </mods:location>
          <mods:physicalDescription>
            <mods:form authority="marcform">electronic</mods:form>
            <mods:digitalOrigin>born digital</mods:digitalOrigin>
          </mods:physicalDescription>
          <mods:abstract type="descriptionByAuthor">Es gilt immer nur die letzte Vorhersage.</mods:abstract>
          <mods:abstract type="reflectiveDescription">Ein erfundenes Beispielwerk. Von zwei Crawls ist nur der jüngere zugänglich.</mods:abstract>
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
    <mets:techMD ID="_6d21f4cd-a185-4c8e-a8ea-37f7523d2a54">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_cdaaac43-936a-440c-acc6-6a576518093d</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_202cc828-4c71-4095-bcc9-9ae80f0c8a89</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_0c250a03-e023-433d-b64e-433ff7c882f4">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_202cc828-4c71-4095-bcc9-9ae80f0c8a89</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>fc55e6fd786a2e93217e17b6cabadc8f30abb4607b27bcae412faa754fd12e5f</premis:messageDigest>
              </premis:fixity>
              <premis:size>702</premis:size>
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
                <premis:contentLocationValue>./data/2012.warc.gz</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_cdaaac43-936a-440c-acc6-6a576518093d</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_4c41d9c0-f075-44fe-aacc-110e4f73fd94">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_1391f9b9-dbc7-49b0-921b-28004e6f5a94</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_909ff497-6a8a-43ef-a880-4790be6c6fe9</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_8f8b2b83-022b-4320-a161-5022409a8a78">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_909ff497-6a8a-43ef-a880-4790be6c6fe9</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>4d04022dee095eba7f830079ce81dfbd174b1a641bceb49660d2cf596fe04535</premis:messageDigest>
              </premis:fixity>
              <premis:size>804</premis:size>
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
                <premis:contentLocationValue>./data/2016.warc.gz</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_1391f9b9-dbc7-49b0-921b-28004e6f5a94</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_e69bae29-f652-4008-b7b4-000bd1c51f86">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_973082d6-09b4-45d2-99bc-1d97e0f3a7ef</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_d3f21dcc-2be8-4b46-b5fa-6dd891fde85c</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_c7af3626-f949-4568-9eb0-e066de26e655">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_d3f21dcc-2be8-4b46-b5fa-6dd891fde85c</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>8631b5d920ea14d87f96f4d0ebc53927f8d24e457757595e50c9afa539ad792a</premis:messageDigest>
              </premis:fixity>
              <premis:size>14463</premis:size>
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
                <premis:contentLocationValue>./data/2012.png</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_973082d6-09b4-45d2-99bc-1d97e0f3a7ef</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_1959b9ef-58d0-4674-b34d-e73d60c290d0">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:representation">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_0994940e-8245-4cc8-9f7a-7dafb43adc4f</premis:objectIdentifierValue>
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
                <premis:relatedObjectIdentifierValue>_e585552f-ac95-4ab5-92c9-357d34accd78</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:techMD ID="_7e0ab2ed-31b1-427e-9766-99cc6ed5d1bf">
      <mets:mdWrap MDTYPE="PREMIS:OBJECT">
        <mets:xmlData>
          <premis:object xsi:type="premis:file">
            <premis:objectIdentifier>
              <premis:objectIdentifierType>UUID</premis:objectIdentifierType>
              <premis:objectIdentifierValue>_e585552f-ac95-4ab5-92c9-357d34accd78</premis:objectIdentifierValue>
            </premis:objectIdentifier>
            <premis:objectCharacteristics>
              <premis:compositionLevel>0</premis:compositionLevel>
              <premis:fixity>
                <premis:messageDigestAlgorithm>SHA-256</premis:messageDigestAlgorithm>
                <premis:messageDigest>9783b4bb7480649e3ee00550efbf3c4450106030e6162cb95f1630073fbb4ead</premis:messageDigest>
              </premis:fixity>
              <premis:size>26971</premis:size>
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
                <premis:contentLocationValue>./data/2016.png</premis:contentLocationValue>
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
                <premis:relatedObjectIdentifierValue>_0994940e-8245-4cc8-9f7a-7dafb43adc4f</premis:relatedObjectIdentifierValue>
              </premis:relatedObjectIdentification>
            </premis:relationship>
          </premis:object>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:techMD>
    <mets:rightsMD ID="_66fec086-df22-4650-9cb4-71a55349da48">
      <mets:mdWrap MDTYPE="MODS">
        <mets:xmlData>
          <mods:mods version="3.5">
            <mods:accessCondition type="restriction on access">Recent</mods:accessCondition>
            <mods:accessCondition type="use and reproduction">Platzhalter, Paul</mods:accessCondition>
          </mods:mods>
        </mets:xmlData>
      </mets:mdWrap>
    </mets:rightsMD>
  </mets:amdSec>
  <mets:fileSec ID="_282ee0bc-04a1-4de4-8806-aa81e65150b5">
    <mets:fileGrp USE="crawl">
      <mets:file ID="_202cc828-4c71-4095-bcc9-9ae80f0c8a89" ADMID="_0c250a03-e023-433d-b64e-433ff7c882f4" CREATED="2012-09-03T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/2012.warc.gz"/>
      </mets:file>
      <mets:file ID="_909ff497-6a8a-43ef-a880-4790be6c6fe9" ADMID="_8f8b2b83-022b-4320-a161-5022409a8a78" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/2016.warc.gz"/>
      </mets:file>
    </mets:fileGrp>
    <mets:fileGrp USE="screenshot">
      <mets:file ID="_d3f21dcc-2be8-4b46-b5fa-6dd891fde85c" ADMID="_c7af3626-f949-4568-9eb0-e066de26e655" CREATED="2012-09-03T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/2012.png"/>
      </mets:file>
      <mets:file ID="_e585552f-ac95-4ab5-92c9-357d34accd78" ADMID="_7e0ab2ed-31b1-427e-9766-99cc6ed5d1bf" CREATED="2016-04-18T10:00:00.000">
        <mets:FLocat LOCTYPE="OTHER" OTHERLOCTYPE="Path" xlink:href="./data/2016.png"/>
      </mets:file>
    </mets:fileGrp>
  </mets:fileSec>
  <mets:structMap ID="_cfa6cf3e-53e6-4093-9b87-872d336b1a45">
    <mets:div>
      <mets:div TYPE="crawl" ADMID="_6d21f4cd-a185-4c8e-a8ea-37f7523d2a54">
        <mets:fptr FILEID="_202cc828-4c71-4095-bcc9-9ae80f0c8a89"/>
      </mets:div>
      <mets:div TYPE="crawl" ADMID="_4c41d9c0-f075-44fe-aacc-110e4f73fd94">
        <mets:fptr FILEID="_909ff497-6a8a-43ef-a880-4790be6c6fe9"/>
      </mets:div>
      <mets:div TYPE="screenshot" ADMID="_e69bae29-f652-4008-b7b4-000bd1c51f86">
        <mets:fptr FILEID="_d3f21dcc-2be8-4b46-b5fa-6dd891fde85c"/>
      </mets:div>
      <mets:div TYPE="screenshot" ADMID="_1959b9ef-58d0-4674-b34d-e73d60c290d0">
        <mets:fptr FILEID="_e585552f-ac95-4ab5-92c9-357d34accd78"/>
      </mets:div>
    </mets:div>
  </mets:structMap>
</mets:mets>
