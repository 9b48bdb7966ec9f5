<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="12" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="130" VPOS="170" WIDTH="765" HEIGHT="179">
      <TextLine HPOS="130" VPOS="170" WIDTH="765" HEIGHT="49"><String CONTENT="Hier" HPOS="130" VPOS="170" WIDTH="95" HEIGHT="49"/><SP/><String CONTENT="endet" HPOS="238" VPOS="170" WIDTH="120" HEIGHT="49"/><SP/><String CONTENT="die" HPOS="372" VPOS="170" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Chronik." HPOS="450" VPOS="170" WIDTH="183" HEIGHT="49"/><SP/><String CONTENT="Was" HPOS="647" VPOS="170" WIDTH="86" HEIGHT="49"/><SP/><String CONTENT="seither" HPOS="747" VPOS="170" WIDTH="148" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="235" WIDTH="748" HEIGHT="49"><String CONTENT="geschah," HPOS="130" VPOS="235" WIDTH="189" HEIGHT="49"/><SP/><String CONTENT="steht" HPOS="332" VPOS="235" WIDTH="107" HEIGHT="49"/><SP/><String CONTENT="im" HPOS="453" VPOS="235" WIDTH="53" HEIGHT="49"/><SP/><String CONTENT="Talboten" HPOS="519" VPOS="235" WIDTH="184" HEIGHT="49"/><SP/><String CONTENT="oder" HPOS="717" VPOS="235" WIDTH="97" HEIGHT="49"/><SP/><String CONTENT="ist" HPOS="827" VPOS="235" WIDTH="51" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="300" WIDTH="439" HEIGHT="49"><String CONTENT="nicht" HPOS="130" VPOS="300" WIDTH="107" HEIGHT="49"/><SP/><String CONTENT="der" HPOS="251" VPOS="300" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="Rede" HPOS="336" VPOS="300" WIDTH="108" HEIGHT="49"/><SP/><String CONTENT="wert." HPOS="458" VPOS="300" WIDTH="111" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
