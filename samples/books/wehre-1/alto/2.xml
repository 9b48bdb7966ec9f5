<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="2" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="400" VPOS="170" WIDTH="298" HEIGHT="63">
      <TextLine HPOS="400" VPOS="170" WIDTH="298" HEIGHT="63"><String CONTENT="Die" HPOS="400" VPOS="170" WIDTH="92" HEIGHT="63"/><SP/><String CONTENT="Anlage" HPOS="509" VPOS="170" WIDTH="189" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="130" VPOS="298" WIDTH="833" HEIGHT="244">
      <TextLine HPOS="130" VPOS="298" WIDTH="833" HEIGHT="49"><String CONTENT="Ein" HPOS="130" VPOS="298" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="Wehr" HPOS="214" VPOS="298" WIDTH="111" HEIGHT="49"/><SP/><String CONTENT="soll" HPOS="339" VPOS="298" WIDTH="73" HEIGHT="49"/><SP/><String CONTENT="dem" HPOS="426" VPOS="298" WIDTH="91" HEIGHT="49"/><SP/><String CONTENT="Wasser" HPOS="531" VPOS="298" WIDTH="152" HEIGHT="49"/><SP/><String CONTENT="zureden" HPOS="697" VPOS="298" WIDTH="172" HEIGHT="49"/><SP/><String CONTENT="und" HPOS="883" VPOS="298" WIDTH="80" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="363" WIDTH="757" HEIGHT="49"><String CONTENT="ihm" HPOS="130" VPOS="363" WIDTH="80" HEIGHT="49"/><SP/><String CONTENT="nichts" HPOS="223" VPOS="363" WIDTH="129" HEIGHT="49"/><SP/><String CONTENT="befehlen." HPOS="366" VPOS="363" WIDTH="197" HEIGHT="49"/><SP/><String CONTENT="Wer" HPOS="577" VPOS="363" WIDTH="84" HEIGHT="49"/><SP/><String CONTENT="es" HPOS="675" VPOS="363" WIDTH="46" HEIGHT="49"/><SP/><String CONTENT="quer" HPOS="735" VPOS="363" WIDTH="98" HEIGHT="49"/><SP/><String CONTENT="in" HPOS="847" VPOS="363" WIDTH="40" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="428" WIDTH="681" HEIGHT="49"><String CONTENT="den" HPOS="130" VPOS="428" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Bach" HPOS="222" VPOS="428" WIDTH="106" HEIGHT="49"/><SP/><String CONTENT="stellt," HPOS="341" VPOS="428" WIDTH="120" HEIGHT="49"/><SP/><String CONTENT="hat" HPOS="475" VPOS="428" WIDTH="68" HEIGHT="49"/><SP/><String CONTENT="beim" HPOS="557" VPOS="428" WIDTH="105" HEIGHT="49"/><SP/><String CONTENT="ersten" HPOS="676" VPOS="428" WIDTH="135" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="493" WIDTH="702" HEIGHT="49"><String CONTENT="Hochwasser" HPOS="130" VPOS="493" WIDTH="261" HEIGHT="49"/><SP/><String CONTENT="einen" HPOS="404" VPOS="493" WIDTH="117" HEIGHT="49"/><SP/><String CONTENT="zweiten" HPOS="535" VPOS="493" WIDTH="165" HEIGHT="49"/><SP/><String CONTENT="Bach." HPOS="713" VPOS="493" WIDTH="119" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
