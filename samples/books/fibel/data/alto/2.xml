<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
  </Description>
  <Layout>
    <Page ID="p" PHYSICAL_IMG_NR="2" WIDTH="1100" HEIGHT="1500">
      <PrintSpace>
        <TextBlock ID="b">
          <TextLine>
            <String CONTENT="Erste" HPOS="156" VPOS="277" WIDTH="206" HEIGHT="89"/>
            <String CONTENT="Lektion" HPOS="386" VPOS="277" WIDTH="291" HEIGHT="89"/>
          </TextLine>
          <TextLine>
            <String CONTENT="Der" HPOS="156" VPOS="430" WIDTH="82" HEIGHT="51"/>
            <String CONTENT="Nebel" HPOS="252" VPOS="430" WIDTH="132" HEIGHT="51"/>
            <String CONTENT="kommt" HPOS="399" VPOS="430" WIDTH="154" HEIGHT="51"/>
            <String CONTENT="zu" HPOS="567" VPOS="430" WIDTH="51" HEIGHT="51"/>
            <String CONTENT="Fuß." HPOS="633" VPOS="430" WIDTH="102" HEIGHT="51"/>
          </TextLine>
          <TextLine>
            <String CONTENT="Er" HPOS="156" VPOS="504" WIDTH="53" HEIGHT="51"/>
            <String CONTENT="klopft" HPOS="223" VPOS="504" WIDTH="129" HEIGHT="51"/>
            <String CONTENT="an" HPOS="366" VPOS="504" WIDTH="54" HEIGHT="51"/>
            <String CONTENT="keine" HPOS="435" VPOS="504" WIDTH="121" HEIGHT="51"/>
            <String CONTENT="Türen" HPOS="570" VPOS="504" WIDTH="133" HEIGHT="51"/>
          </TextLine>
          <TextLine>
            <String CONTENT="und" HPOS="156" VPOS="579" WIDTH="84" HEIGHT="51"/>
            <String CONTENT="ist" HPOS="254" VPOS="579" WIDTH="54" HEIGHT="51"/>
            <String CONTENT="doch" HPOS="323" VPOS="579" WIDTH="107" HEIGHT="51"/>
            <String CONTENT="schon" HPOS="444" VPOS="579" WIDTH="130" HEIGHT="51"/>
            <String CONTENT="im" HPOS="589" VPOS="579" WIDTH="55" HEIGHT="51"/>
            <String CONTENT="Hof." HPOS="659" VPOS="579" WIDTH="93" HEIGHT="51"/>
          </TextLine>
          <TextLine>
            <String CONTENT="Man" HPOS="156" VPOS="654" WIDTH="99" HEIGHT="51"/>
            <String CONTENT="zählt" HPOS="269" VPOS="654" WIDTH="109" HEIGHT="51"/>
            <String CONTENT="ihn" HPOS="393" VPOS="654" WIDTH="70" HEIGHT="51"/>
            <String CONTENT="nicht," HPOS="477" VPOS="654" WIDTH="127" HEIGHT="51"/>
          </TextLine>
          <TextLine>
            <String CONTENT="man" HPOS="156" VPOS="729" WIDTH="96" HEIGHT="51"/>
            <String CONTENT="wartet" HPOS="266" VPOS="729" WIDTH="146" HEIGHT="51"/>
            <String CONTENT="ihn" HPOS="426" VPOS="729" WIDTH="70" HEIGHT="51"/>
            <String CONTENT="ab." HPOS="511" VPOS="729" WIDTH="68" HEIGHT="51"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
