<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="307" VPOS="470" WIDTH="484" HEIGHT="228">
      <TextLine HPOS="340" VPOS="470" WIDTH="418" HEIGHT="98"><String CONTENT="Vom" HPOS="340" VPOS="470" WIDTH="202" HEIGHT="98"/><SP/><String CONTENT="Bau" HPOS="572" VPOS="470" WIDTH="186" HEIGHT="98"/></TextLine>
      <TextLine HPOS="307" VPOS="600" WIDTH="484" HEIGHT="98"><String CONTENT="der" HPOS="307" VPOS="600" WIDTH="156" HEIGHT="98"/><SP/><String CONTENT="Wehre" HPOS="492" VPOS="600" WIDTH="299" HEIGHT="98"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="366" VPOS="775" WIDTH="366" HEIGHT="46">
      <TextLine HPOS="366" VPOS="775" WIDTH="366" HEIGHT="46"><String CONTENT="von" HPOS="366" VPOS="775" WIDTH="72" HEIGHT="46"/><SP/><String CONTENT="Emil" HPOS="452" VPOS="775" WIDTH="92" HEIGHT="46"/><SP/><String CONTENT="Exempel" HPOS="557" VPOS="775" WIDTH="175" HEIGHT="46"/></TextLine>
    </TextBlock>
    <TextBlock ID="b2" HPOS="453" VPOS="922" WIDTH="193" HEIGHT="63">
      <TextLine HPOS="453" VPOS="922" WIDTH="193" HEIGHT="63"><String CONTENT="Band" HPOS="453" VPOS="922" WIDTH="141" HEIGHT="63"/><SP/><String CONTENT="2" HPOS="612" VPOS="922" WIDTH="34" HEIGHT="63"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
