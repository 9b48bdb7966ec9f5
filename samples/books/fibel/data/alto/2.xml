<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
  </Description>
  <Layout>
    <Page ID="p" PHYSICAL_IMG_NR="2" WIDTH="1100" HEIGHT="1500">
      <PrintSpace HPOS="156" VPOS="277" WIDTH="596" HEIGHT="503">
        <TextBlock ID="b" HPOS="156" VPOS="277" WIDTH="596" HEIGHT="503">
          <TextLine ID="l1" HPOS="156" VPOS="277" WIDTH="521" HEIGHT="89">
            <String CONTENT="Erste" HPOS="156" VPOS="277" WIDTH="206" HEIGHT="89"/>
            <SP HPOS="362" VPOS="277" WIDTH="24"/>
            <String CONTENT="Lektion" HPOS="386" VPOS="277" WIDTH="291" HEIGHT="89"/>
          </TextLine>
          <TextLine ID="l2" HPOS="156" VPOS="430" WIDTH="579" HEIGHT="51">
            <String CONTENT="Der" HPOS="156" VPOS="430" WIDTH="82" HEIGHT="51"/>
            <SP HPOS="238" VPOS="430" WIDTH="14"/>
            <String CONTENT="Nebel" HPOS="252" VPOS="430" WIDTH="132" HEIGHT="51"/>
            <SP HPOS="384" VPOS="430" WIDTH="15"/>
            <String CONTENT="kommt" HPOS="399" VPOS="430" WIDTH="154" HEIGHT="51"/>
            <SP HPOS="553" VPOS="430" WIDTH="14"/>
            <String CONTENT="zu" HPOS="567" VPOS="430" WIDTH="51" HEIGHT="51"/>
            <SP HPOS="618" VPOS="430" WIDTH="15"/>
            <String CONTENT="Fuß." HPOS="633" VPOS="430" WIDTH="102" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l3" HPOS="156" VPOS="504" WIDTH="547" HEIGHT="51">
            <String CONTENT="Er" HPOS="156" VPOS="504" WIDTH="53" HEIGHT="51"/>
            <SP HPOS="209" VPOS="504" WIDTH="14"/>
            <String CONTENT="klopft" HPOS="223" VPOS="504" WIDTH="129" HEIGHT="51"/>
            <SP HPOS="352" VPOS="504" WIDTH="14"/>
            <String CONTENT="an" HPOS="366" VPOS="504" WIDTH="54" HEIGHT="51"/>
            <SP HPOS="420" VPOS="504" WIDTH="15"/>
            <String CONTENT="keine" HPOS="435" VPOS="504" WIDTH="121" HEIGHT="51"/>
            <SP HPOS="556" VPOS="504" WIDTH="14"/>
            <String CONTENT="Türen" HPOS="570" VPOS="504" WIDTH="133" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l4" HPOS="156" VPOS="579" WIDTH="596" HEIGHT="51">
            <String CONTENT="und" HPOS="156" VPOS="579" WIDTH="84" HEIGHT="51"/>
            <SP HPOS="240" VPOS="579" WIDTH="14"/>
            <String CONTENT="ist" HPOS="254" VPOS="579" WIDTH="54" HEIGHT="51"/>
            <SP HPOS="308" VPOS="579" WIDTH="15"/>
            <String CONTENT="doch" HPOS="323" VPOS="579" WIDTH="107" HEIGHT="51"/>
            <SP HPOS="430" VPOS="579" WIDTH="14"/>
            <String CONTENT="schon" HPOS="444" VPOS="579" WIDTH="130" HEIGHT="51"/>
            <SP HPOS="574" VPOS="579" WIDTH="15"/>
            <String CONTENT="im" HPOS="589" VPOS="579" WIDTH="55" HEIGHT="51"/>
            <SP HPOS="644" VPOS="579" WIDTH="15"/>
            <String CONTENT="Hof." HPOS="659" VPOS="579" WIDTH="93" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l5" HPOS="156" VPOS="654" WIDTH="448" HEIGHT="51">
            <String CONTENT="Man" HPOS="156" VPOS="654" WIDTH="99" HEIGHT="51"/>
            <SP HPOS="255" VPOS="654" WIDTH="14"/>
            <String CONTENT="zählt" HPOS="269" VPOS="654" WIDTH="109" HEIGHT="51"/>
            <SP HPOS="378" VPOS="654" WIDTH="15"/>
            <String CONTENT="ihn" HPOS="393" VPOS="654" WIDTH="70" HEIGHT="51"/>
            <SP HPOS="463" VPOS="654" WIDTH="14"/>
            <String CONTENT="nicht," HPOS="477" VPOS="654" WIDTH="127" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l6" HPOS="156" VPOS="729" WIDTH="423" HEIGHT="51">
            <String CONTENT="man" HPOS="156" VPOS="729" WIDTH="96" HEIGHT="51"/>
            <SP HPOS="252" VPOS="729" WIDTH="14"/>
            <String CONTENT="wartet" HPOS="266" VPOS="729" WIDTH="146" HEIGHT="51"/>
            <SP HPOS="412" VPOS="729" WIDTH="14"/>
            <String CONTENT="ihn" HPOS="426" VPOS="729" WIDTH="70" HEIGHT="51"/>
            <SP HPOS="496" VPOS="729" WIDTH="15"/>
            <String CONTENT="ab." HPOS="511" VPOS="729" WIDTH="68" HEIGHT="51"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
