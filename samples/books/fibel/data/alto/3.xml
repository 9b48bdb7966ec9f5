<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
  </Description>
  <Layout>
    <Page ID="p" PHYSICAL_IMG_NR="3" WIDTH="1100" HEIGHT="1500">
      <PrintSpace HPOS="156" VPOS="277" WIDTH="699" HEIGHT="428">
        <TextBlock ID="b" HPOS="156" VPOS="277" WIDTH="699" HEIGHT="428">
          <TextLine ID="l1" HPOS="156" VPOS="277" WIDTH="577" HEIGHT="89">
            <String CONTENT="Zweite" HPOS="156" VPOS="277" WIDTH="262" HEIGHT="89"/>
            <SP HPOS="418" VPOS="277" WIDTH="24"/>
            <String CONTENT="Lektion" HPOS="442" VPOS="277" WIDTH="291" HEIGHT="89"/>
          </TextLine>
          <TextLine ID="l2" HPOS="156" VPOS="430" WIDTH="427" HEIGHT="51">
            <String CONTENT="Wer" HPOS="156" VPOS="430" WIDTH="88" HEIGHT="51"/>
            <SP HPOS="244" VPOS="430" WIDTH="14"/>
            <String CONTENT="im" HPOS="258" VPOS="430" WIDTH="55" HEIGHT="51"/>
            <SP HPOS="313" VPOS="430" WIDTH="15"/>
            <String CONTENT="Nebel" HPOS="328" VPOS="430" WIDTH="132" HEIGHT="51"/>
            <SP HPOS="460" VPOS="430" WIDTH="15"/>
            <String CONTENT="liest," HPOS="475" VPOS="430" WIDTH="108" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l3" HPOS="156" VPOS="504" WIDTH="515" HEIGHT="51">
            <String CONTENT="liest" HPOS="156" VPOS="504" WIDTH="94" HEIGHT="51"/>
            <SP HPOS="250" VPOS="504" WIDTH="14"/>
            <String CONTENT="jede" HPOS="264" VPOS="504" WIDTH="93" HEIGHT="51"/>
            <SP HPOS="357" VPOS="504" WIDTH="15"/>
            <String CONTENT="Zeile" HPOS="372" VPOS="504" WIDTH="110" HEIGHT="51"/>
            <SP HPOS="482" VPOS="504" WIDTH="15"/>
            <String CONTENT="einzeln." HPOS="497" VPOS="504" WIDTH="174" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l4" HPOS="156" VPOS="579" WIDTH="699" HEIGHT="51">
            <String CONTENT="Die" HPOS="156" VPOS="579" WIDTH="75" HEIGHT="51"/>
            <SP HPOS="231" VPOS="579" WIDTH="14"/>
            <String CONTENT="Straße" HPOS="245" VPOS="579" WIDTH="150" HEIGHT="51"/>
            <SP HPOS="395" VPOS="579" WIDTH="14"/>
            <String CONTENT="endet" HPOS="409" VPOS="579" WIDTH="126" HEIGHT="51"/>
            <SP HPOS="535" VPOS="579" WIDTH="15"/>
            <String CONTENT="beim" HPOS="550" VPOS="579" WIDTH="110" HEIGHT="51"/>
            <SP HPOS="660" VPOS="579" WIDTH="14"/>
            <String CONTENT="Komma." HPOS="674" VPOS="579" WIDTH="181" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l5" HPOS="156" VPOS="654" WIDTH="552" HEIGHT="51">
            <String CONTENT="Dahinter" HPOS="156" VPOS="654" WIDTH="197" HEIGHT="51"/>
            <SP HPOS="353" VPOS="654" WIDTH="14"/>
            <String CONTENT="geht" HPOS="367" VPOS="654" WIDTH="100" HEIGHT="51"/>
            <SP HPOS="467" VPOS="654" WIDTH="14"/>
            <String CONTENT="sie" HPOS="481" VPOS="654" WIDTH="62" HEIGHT="51"/>
            <SP HPOS="543" VPOS="654" WIDTH="14"/>
            <String CONTENT="weiter." HPOS="557" VPOS="654" WIDTH="151" HEIGHT="51"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
