<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="276" VPOS="170" WIDTH="546" HEIGHT="98">
      <TextLine HPOS="276" VPOS="170" WIDTH="546" HEIGHT="98"><String CONTENT="Der" HPOS="276" VPOS="170" WIDTH="170" HEIGHT="98"/><SP/><String CONTENT="Talbote" HPOS="475" VPOS="170" WIDTH="347" HEIGHT="98"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="229" VPOS="345" WIDTH="641" HEIGHT="46">
      <TextLine HPOS="229" VPOS="345" WIDTH="641" HEIGHT="46"><String CONTENT="4." HPOS="229" VPOS="345" WIDTH="38" HEIGHT="46"/><SP/><String CONTENT="Januar" HPOS="280" VPOS="345" WIDTH="134" HEIGHT="46"/><SP/><String CONTENT="1902" HPOS="427" VPOS="345" WIDTH="101" HEIGHT="46"/><SP/><String CONTENT="Morgenausgabe" HPOS="542" VPOS="345" WIDTH="328" HEIGHT="46"/></TextLine>
    </TextBlock>
    <TextBlock ID="b2" HPOS="341" VPOS="492" WIDTH="417" HEIGHT="63">
      <TextLine HPOS="341" VPOS="492" WIDTH="417" HEIGHT="63"><String CONTENT="Nebel" HPOS="341" VPOS="492" WIDTH="162" HEIGHT="63"/><SP/><String CONTENT="erwartet" HPOS="521" VPOS="492" WIDTH="237" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b3" HPOS="130" VPOS="620" WIDTH="790" HEIGHT="179">
      <TextLine HPOS="130" VPOS="620" WIDTH="682" HEIGHT="49"><String CONTENT="Für" HPOS="130" VPOS="620" WIDTH="76" HEIGHT="49"/><SP/><String CONTENT="den" HPOS="219" VPOS="620" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Nachmittag" HPOS="311" VPOS="620" WIDTH="251" HEIGHT="49"/><SP/><String CONTENT="wird" HPOS="576" VPOS="620" WIDTH="96" HEIGHT="49"/><SP/><String CONTENT="Nebel" HPOS="686" VPOS="620" WIDTH="126" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="685" WIDTH="790" HEIGHT="49"><String CONTENT="erwartet." HPOS="130" VPOS="685" WIDTH="197" HEIGHT="49"/><SP/><String CONTENT="Wer" HPOS="341" VPOS="685" WIDTH="84" HEIGHT="49"/><SP/><String CONTENT="noch" HPOS="439" VPOS="685" WIDTH="102" HEIGHT="49"/><SP/><String CONTENT="etwas" HPOS="555" VPOS="685" WIDTH="124" HEIGHT="49"/><SP/><String CONTENT="sehen" HPOS="693" VPOS="685" WIDTH="125" HEIGHT="49"/><SP/><String CONTENT="will," HPOS="831" VPOS="685" WIDTH="89" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="750" WIDTH="246" HEIGHT="49"><String CONTENT="tue" HPOS="130" VPOS="750" WIDTH="68" HEIGHT="49"/><SP/><String CONTENT="es" HPOS="212" VPOS="750" WIDTH="46" HEIGHT="49"/><SP/><String CONTENT="bald." HPOS="271" VPOS="750" WIDTH="105" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
