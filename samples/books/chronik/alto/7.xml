<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="7" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="170" VPOS="444" WIDTH="63" HEIGHT="613">
      <TextLine HPOS="170" VPOS="444" WIDTH="63" HEIGHT="613"><String CONTENT="Pegel" HPOS="170" VPOS="908" WIDTH="63" HEIGHT="149"/><SP/><String CONTENT="am" HPOS="170" VPOS="807" WIDTH="63" HEIGHT="83"/><SP/><String CONTENT="Wehr," HPOS="170" VPOS="636" WIDTH="63" HEIGHT="154"/><SP/><String CONTENT="in" HPOS="170" VPOS="566" WIDTH="63" HEIGHT="52"/><SP/><String CONTENT="Zoll" HPOS="170" VPOS="444" WIDTH="63" HEIGHT="104"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="338" VPOS="341" WIDTH="294" HEIGHT="1029">
      <TextLine HPOS="338" VPOS="341" WIDTH="46" HEIGHT="1029"><String CONTENT="Tag" HPOS="338" VPOS="1297" WIDTH="46" HEIGHT="73"/><SP/><String CONTENT="Morgen" HPOS="338" VPOS="911" WIDTH="46" HEIGHT="159"/><SP/><String CONTENT="Mittag" HPOS="338" VPOS="635" WIDTH="46" HEIGHT="135"/><SP/><String CONTENT="Abend" HPOS="338" VPOS="341" WIDTH="46" HEIGHT="129"/></TextLine>
      <TextLine HPOS="400" VPOS="420" WIDTH="46" HEIGHT="950"><String CONTENT="Montag" HPOS="400" VPOS="1214" WIDTH="46" HEIGHT="156"/><SP/><String CONTENT="12" HPOS="400" VPOS="1020" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="19" HPOS="400" VPOS="720" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="31" HPOS="400" VPOS="420" WIDTH="46" HEIGHT="50"/></TextLine>
      <TextLine HPOS="462" VPOS="420" WIDTH="46" HEIGHT="950"><String CONTENT="Dienstag" HPOS="462" VPOS="1190" WIDTH="46" HEIGHT="180"/><SP/><String CONTENT="44" HPOS="462" VPOS="1020" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="52" HPOS="462" VPOS="720" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="58" HPOS="462" VPOS="420" WIDTH="46" HEIGHT="50"/></TextLine>
      <TextLine HPOS="524" VPOS="420" WIDTH="46" HEIGHT="950"><String CONTENT="Mittwoch" HPOS="524" VPOS="1178" WIDTH="46" HEIGHT="192"/><SP/><String CONTENT="61" HPOS="524" VPOS="1020" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="57" HPOS="524" VPOS="720" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="49" HPOS="524" VPOS="420" WIDTH="46" HEIGHT="50"/></TextLine>
      <TextLine HPOS="586" VPOS="420" WIDTH="46" HEIGHT="950"><String CONTENT="Donnerstag" HPOS="586" VPOS="1134" WIDTH="46" HEIGHT="236"/><SP/><String CONTENT="38" HPOS="586" VPOS="1020" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="27" HPOS="586" VPOS="720" WIDTH="46" HEIGHT="50"/><SP/><String CONTENT="20" HPOS="586" VPOS="420" WIDTH="46" HEIGHT="50"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
