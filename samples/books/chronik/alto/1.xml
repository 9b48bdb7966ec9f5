<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="264" VPOS="430" WIDTH="571" HEIGHT="228">
      <TextLine HPOS="360" VPOS="430" WIDTH="379" HEIGHT="98"><String CONTENT="Chronik" HPOS="360" VPOS="430" WIDTH="379" HEIGHT="98"/></TextLine>
      <TextLine HPOS="264" VPOS="560" WIDTH="571" HEIGHT="98"><String CONTENT="von" HPOS="264" VPOS="560" WIDTH="165" HEIGHT="98"/><SP/><String CONTENT="Talheim" HPOS="459" VPOS="560" WIDTH="376" HEIGHT="98"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="406" VPOS="775" WIDTH="287" HEIGHT="46">
      <TextLine HPOS="406" VPOS="775" WIDTH="287" HEIGHT="46"><String CONTENT="1885" HPOS="406" VPOS="775" WIDTH="101" HEIGHT="46"/><SP/><String CONTENT="bis" HPOS="520" VPOS="775" WIDTH="58" HEIGHT="46"/><SP/><String CONTENT="1890" HPOS="592" VPOS="775" WIDTH="101" HEIGHT="46"/></TextLine>
    </TextBlock>
    <TextBlock ID="b2" HPOS="346" VPOS="962" WIDTH="406" HEIGHT="108">
      <TextLine HPOS="346" VPOS="962" WIDTH="406" HEIGHT="46"><String CONTENT="Herausgegeben" HPOS="346" VPOS="962" WIDTH="321" HEIGHT="46"/><SP/><String CONTENT="von" HPOS="680" VPOS="962" WIDTH="72" HEIGHT="46"/></TextLine>
      <TextLine HPOS="406" VPOS="1024" WIDTH="286" HEIGHT="46"><String CONTENT="Berta" HPOS="406" VPOS="1024" WIDTH="112" HEIGHT="46"/><SP/><String CONTENT="Beispiel" HPOS="531" VPOS="1024" WIDTH="161" HEIGHT="46"/></TextLine>
    </TextBlock>
    <TextBlock ID="b3" HPOS="320" VPOS="1311" WIDTH="459" HEIGHT="46">
      <TextLine HPOS="320" VPOS="1311" WIDTH="459" HEIGHT="46"><String CONTENT="Talheim," HPOS="320" VPOS="1311" WIDTH="173" HEIGHT="46"/><SP/><String CONTENT="Musterverlag" HPOS="506" VPOS="1311" WIDTH="273" HEIGHT="46"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
