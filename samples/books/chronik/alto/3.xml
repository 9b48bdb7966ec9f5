<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="3" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="468" VPOS="170" WIDTH="162" HEIGHT="63">
      <TextLine HPOS="468" VPOS="170" WIDTH="162" HEIGHT="63"><String CONTENT="Inhalt" HPOS="468" VPOS="170" WIDTH="162" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="130" VPOS="298" WIDTH="470" HEIGHT="49">
      <TextLine HPOS="130" VPOS="298" WIDTH="470" HEIGHT="49"><String CONTENT="Das" HPOS="130" VPOS="298" WIDTH="80" HEIGHT="49"/><SP/><String CONTENT="Jahr" HPOS="223" VPOS="298" WIDTH="89" HEIGHT="49"/><SP/><String CONTENT="des" HPOS="325" VPOS="298" WIDTH="73" HEIGHT="49"/><SP/><String CONTENT="Nebels" HPOS="412" VPOS="298" WIDTH="148" HEIGHT="49"/><SP/><String CONTENT="1" HPOS="574" VPOS="298" WIDTH="26" HEIGHT="49"/></TextLine>
    </TextBlock>
    <TextBlock ID="b2" HPOS="130" VPOS="408" WIDTH="394" HEIGHT="49">
      <TextLine HPOS="130" VPOS="408" WIDTH="394" HEIGHT="49"><String CONTENT="Das" HPOS="130" VPOS="408" WIDTH="80" HEIGHT="49"/><SP/><String CONTENT="Hochwasser" HPOS="223" VPOS="408" WIDTH="261" HEIGHT="49"/><SP/><String CONTENT="3" HPOS="498" VPOS="408" WIDTH="26" HEIGHT="49"/></TextLine>
    </TextBlock>
    <TextBlock ID="b3" HPOS="130" VPOS="518" WIDTH="569" HEIGHT="49">
      <TextLine HPOS="130" VPOS="518" WIDTH="569" HEIGHT="49"><String CONTENT="Aus" HPOS="130" VPOS="518" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="den" HPOS="222" VPOS="518" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Akten" HPOS="314" VPOS="518" WIDTH="124" HEIGHT="49"/><SP/><String CONTENT="des" HPOS="452" VPOS="518" WIDTH="73" HEIGHT="49"/><SP/><String CONTENT="Rates" HPOS="538" VPOS="518" WIDTH="120" HEIGHT="49"/><SP/><String CONTENT="6" HPOS="673" VPOS="518" WIDTH="26" HEIGHT="49"/></TextLine>
    </TextBlock>
    <TextBlock ID="b4" HPOS="130" VPOS="628" WIDTH="393" HEIGHT="49">
      <TextLine HPOS="130" VPOS="628" WIDTH="393" HEIGHT="49"><String CONTENT="Die" HPOS="130" VPOS="628" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="neue" HPOS="215" VPOS="628" WIDTH="103" HEIGHT="49"/><SP/><String CONTENT="Brücke" HPOS="332" VPOS="628" WIDTH="151" HEIGHT="49"/><SP/><String CONTENT="8" HPOS="497" VPOS="628" WIDTH="26" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
