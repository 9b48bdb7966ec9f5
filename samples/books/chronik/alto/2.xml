<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="2" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="239" VPOS="590" WIDTH="620" HEIGHT="170">
      <TextLine HPOS="239" VPOS="590" WIDTH="620" HEIGHT="46"><String CONTENT="Allen" HPOS="239" VPOS="590" WIDTH="103" HEIGHT="46"/><SP/><String CONTENT="gewidmet," HPOS="356" VPOS="590" WIDTH="212" HEIGHT="46"/><SP/><String CONTENT="die" HPOS="581" VPOS="590" WIDTH="62" HEIGHT="46"/><SP/><String CONTENT="bei" HPOS="656" VPOS="590" WIDTH="62" HEIGHT="46"/><SP/><String CONTENT="Regen" HPOS="731" VPOS="590" WIDTH="128" HEIGHT="46"/></TextLine>
      <TextLine HPOS="311" VPOS="652" WIDTH="477" HEIGHT="46"><String CONTENT="im" HPOS="311" VPOS="652" WIDTH="50" HEIGHT="46"/><SP/><String CONTENT="Haus" HPOS="374" VPOS="652" WIDTH="105" HEIGHT="46"/><SP/><String CONTENT="geblieben" HPOS="492" VPOS="652" WIDTH="199" HEIGHT="46"/><SP/><String CONTENT="sind" HPOS="704" VPOS="652" WIDTH="84" HEIGHT="46"/></TextLine>
      <TextLine HPOS="272" VPOS="714" WIDTH="555" HEIGHT="46"><String CONTENT="und" HPOS="272" VPOS="714" WIDTH="77" HEIGHT="46"/><SP/><String CONTENT="mitgeschrieben" HPOS="362" VPOS="714" WIDTH="315" HEIGHT="46"/><SP/><String CONTENT="haben." HPOS="690" VPOS="714" WIDTH="137" HEIGHT="46"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
