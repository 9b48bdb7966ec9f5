<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="276" VPOS="170" WIDTH="546" HEIGHT="98">
      <TextLine HPOS="276" VPOS="170" WIDTH="546" HEIGHT="98"><String CONTENT="Der" HPOS="276" VPOS="170" WIDTH="170" HEIGHT="98"/><SP/><String CONTENT="Talbote" HPOS="475" VPOS="170" WIDTH="347" HEIGHT="98"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="351" VPOS="345" WIDTH="397" HEIGHT="46">
      <TextLine HPOS="351" VPOS="345" WIDTH="397" HEIGHT="46"><String CONTENT="28." HPOS="351" VPOS="345" WIDTH="63" HEIGHT="46"/><SP/><String CONTENT="Dezember" HPOS="427" VPOS="345" WIDTH="206" HEIGHT="46"/><SP/><String CONTENT="1901" HPOS="647" VPOS="345" WIDTH="101" HEIGHT="46"/></TextLine>
    </TextBlock>
    <TextBlock ID="b2" HPOS="310" VPOS="492" WIDTH="479" HEIGHT="63">
      <TextLine HPOS="310" VPOS="492" WIDTH="479" HEIGHT="63"><String CONTENT="Die" HPOS="310" VPOS="492" WIDTH="92" HEIGHT="63"/><SP/><String CONTENT="Brücke" HPOS="420" VPOS="492" WIDTH="195" HEIGHT="63"/><SP/><String CONTENT="bleibt" HPOS="632" VPOS="492" WIDTH="157" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b3" HPOS="130" VPOS="620" WIDTH="775" HEIGHT="179">
      <TextLine HPOS="130" VPOS="620" WIDTH="775" HEIGHT="49"><String CONTENT="Der" HPOS="130" VPOS="620" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Rat" HPOS="221" VPOS="620" WIDTH="74" HEIGHT="49"/><SP/><String CONTENT="hat" HPOS="309" VPOS="620" WIDTH="68" HEIGHT="49"/><SP/><String CONTENT="beschlossen," HPOS="392" VPOS="620" WIDTH="270" HEIGHT="49"/><SP/><String CONTENT="die" HPOS="676" VPOS="620" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Brücke" HPOS="754" VPOS="620" WIDTH="151" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="685" WIDTH="749" HEIGHT="49"><String CONTENT="auch" HPOS="130" VPOS="685" WIDTH="102" HEIGHT="49"/><SP/><String CONTENT="im" HPOS="246" VPOS="685" WIDTH="53" HEIGHT="49"/><SP/><String CONTENT="kommenden" HPOS="312" VPOS="685" WIDTH="261" HEIGHT="49"/><SP/><String CONTENT="Jahr" HPOS="587" VPOS="685" WIDTH="89" HEIGHT="49"/><SP/><String CONTENT="an" HPOS="689" VPOS="685" WIDTH="52" HEIGHT="49"/><SP/><String CONTENT="ihrem" HPOS="754" VPOS="685" WIDTH="125" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="750" WIDTH="327" HEIGHT="49"><String CONTENT="Platz" HPOS="130" VPOS="750" WIDTH="105" HEIGHT="49"/><SP/><String CONTENT="zu" HPOS="249" VPOS="750" WIDTH="49" HEIGHT="49"/><SP/><String CONTENT="lassen." HPOS="311" VPOS="750" WIDTH="146" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
