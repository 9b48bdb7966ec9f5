<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="2" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="409" VPOS="170" WIDTH="280" HEIGHT="63">
      <TextLine HPOS="409" VPOS="170" WIDTH="280" HEIGHT="63"><String CONTENT="Die" HPOS="409" VPOS="170" WIDTH="92" HEIGHT="63"/><SP/><String CONTENT="Pflege" HPOS="519" VPOS="170" WIDTH="170" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="130" VPOS="298" WIDTH="763" HEIGHT="179">
      <TextLine HPOS="130" VPOS="298" WIDTH="763" HEIGHT="49"><String CONTENT="Für" HPOS="130" VPOS="298" WIDTH="76" HEIGHT="49"/><SP/><String CONTENT="die" HPOS="219" VPOS="298" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Pflege" HPOS="298" VPOS="298" WIDTH="132" HEIGHT="49"/><SP/><String CONTENT="genügen" HPOS="444" VPOS="298" WIDTH="184" HEIGHT="49"/><SP/><String CONTENT="ein" HPOS="642" VPOS="298" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Rechen," HPOS="721" VPOS="298" WIDTH="172" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="363" WIDTH="736" HEIGHT="49"><String CONTENT="ein" HPOS="130" VPOS="363" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Eimer" HPOS="208" VPOS="363" WIDTH="128" HEIGHT="49"/><SP/><String CONTENT="Teer" HPOS="350" VPOS="363" WIDTH="94" HEIGHT="49"/><SP/><String CONTENT="und" HPOS="458" VPOS="363" WIDTH="80" HEIGHT="49"/><SP/><String CONTENT="ein" HPOS="553" VPOS="363" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Müller," HPOS="631" VPOS="363" WIDTH="150" HEIGHT="49"/><SP/><String CONTENT="der" HPOS="795" VPOS="363" WIDTH="71" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="428" WIDTH="501" HEIGHT="49"><String CONTENT="nachts" HPOS="130" VPOS="428" WIDTH="141" HEIGHT="49"/><SP/><String CONTENT="schlecht" HPOS="284" VPOS="428" WIDTH="177" HEIGHT="49"/><SP/><String CONTENT="schläft." HPOS="475" VPOS="428" WIDTH="156" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
