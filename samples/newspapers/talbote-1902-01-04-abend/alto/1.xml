<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="276" VPOS="170" WIDTH="546" HEIGHT="98">
      <TextLine HPOS="276" VPOS="170" WIDTH="546" HEIGHT="98"><String CONTENT="Der" HPOS="276" VPOS="170" WIDTH="170" HEIGHT="98"/><SP/><String CONTENT="Talbote" HPOS="475" VPOS="170" WIDTH="347" HEIGHT="98"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="244" VPOS="345" WIDTH="611" HEIGHT="46">
      <TextLine HPOS="244" VPOS="345" WIDTH="611" HEIGHT="46"><String CONTENT="4." HPOS="244" VPOS="345" WIDTH="38" HEIGHT="46"/><SP/><String CONTENT="Januar" HPOS="295" VPOS="345" WIDTH="134" HEIGHT="46"/><SP/><String CONTENT="1902" HPOS="442" VPOS="345" WIDTH="101" HEIGHT="46"/><SP/><String CONTENT="Abendausgabe" HPOS="557" VPOS="345" WIDTH="298" HEIGHT="46"/></TextLine>
    </TextBlock>
    <TextBlock ID="b2" HPOS="292" VPOS="492" WIDTH="515" HEIGHT="63">
      <TextLine HPOS="292" VPOS="492" WIDTH="515" HEIGHT="63"><String CONTENT="Nebel" HPOS="292" VPOS="492" WIDTH="162" HEIGHT="63"/><SP/><String CONTENT="eingetroffen" HPOS="472" VPOS="492" WIDTH="335" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b3" HPOS="130" VPOS="620" WIDTH="745" HEIGHT="179">
      <TextLine HPOS="130" VPOS="620" WIDTH="497" HEIGHT="49"><String CONTENT="Der" HPOS="130" VPOS="620" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Nebel" HPOS="221" VPOS="620" WIDTH="126" HEIGHT="49"/><SP/><String CONTENT="ist" HPOS="362" VPOS="620" WIDTH="51" HEIGHT="49"/><SP/><String CONTENT="pünktlich" HPOS="427" VPOS="620" WIDTH="200" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="685" WIDTH="745" HEIGHT="49"><String CONTENT="eingetroffen." HPOS="130" VPOS="685" WIDTH="274" HEIGHT="49"/><SP/><String CONTENT="Näheres" HPOS="417" VPOS="685" WIDTH="180" HEIGHT="49"/><SP/><String CONTENT="war" HPOS="611" VPOS="685" WIDTH="81" HEIGHT="49"/><SP/><String CONTENT="nicht" HPOS="705" VPOS="685" WIDTH="107" HEIGHT="49"/><SP/><String CONTENT="zu" HPOS="826" VPOS="685" WIDTH="49" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="750" WIDTH="214" HEIGHT="49"><String CONTENT="erkennen." HPOS="130" VPOS="750" WIDTH="214" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
