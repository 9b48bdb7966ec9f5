<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="10" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="130" VPOS="170" WIDTH="782" HEIGHT="179">
      <TextLine HPOS="130" VPOS="170" WIDTH="782" HEIGHT="49"><String CONTENT="Beschlossen" HPOS="130" VPOS="170" WIDTH="261" HEIGHT="49"/><SP/><String CONTENT="wurde," HPOS="404" VPOS="170" WIDTH="148" HEIGHT="49"/><SP/><String CONTENT="dass" HPOS="566" VPOS="170" WIDTH="95" HEIGHT="49"/><SP/><String CONTENT="der" HPOS="674" VPOS="170" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="Pfarrer" HPOS="759" VPOS="170" WIDTH="153" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="235" WIDTH="716" HEIGHT="49"><String CONTENT="die" HPOS="130" VPOS="235" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Tür" HPOS="208" VPOS="235" WIDTH="75" HEIGHT="49"/><SP/><String CONTENT="behalten," HPOS="297" VPOS="235" WIDTH="199" HEIGHT="49"/><SP/><String CONTENT="der" HPOS="509" VPOS="235" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="Müller" HPOS="594" VPOS="235" WIDTH="141" HEIGHT="49"/><SP/><String CONTENT="aber" HPOS="750" VPOS="235" WIDTH="96" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="300" WIDTH="696" HEIGHT="49"><String CONTENT="weiter" HPOS="130" VPOS="300" WIDTH="136" HEIGHT="49"/><SP/><String CONTENT="durch" HPOS="279" VPOS="300" WIDTH="124" HEIGHT="49"/><SP/><String CONTENT="sie" HPOS="417" VPOS="300" WIDTH="59" HEIGHT="49"/><SP/><String CONTENT="eintreten" HPOS="490" VPOS="300" WIDTH="195" HEIGHT="49"/><SP/><String CONTENT="dürfe." HPOS="699" VPOS="300" WIDTH="127" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
