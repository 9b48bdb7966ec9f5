<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="11" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="322" VPOS="170" WIDTH="455" HEIGHT="63">
      <TextLine HPOS="322" VPOS="170" WIDTH="455" HEIGHT="63"><String CONTENT="Die" HPOS="322" VPOS="170" WIDTH="92" HEIGHT="63"/><SP/><String CONTENT="neue" HPOS="431" VPOS="170" WIDTH="133" HEIGHT="63"/><SP/><String CONTENT="Brücke" HPOS="582" VPOS="170" WIDTH="195" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="130" VPOS="298" WIDTH="708" HEIGHT="309">
      <TextLine HPOS="130" VPOS="298" WIDTH="662" HEIGHT="49"><String CONTENT="Im" HPOS="130" VPOS="298" WIDTH="56" HEIGHT="49"/><SP/><String CONTENT="Mai" HPOS="199" VPOS="298" WIDTH="81" HEIGHT="49"/><SP/><String CONTENT="1890" HPOS="294" VPOS="298" WIDTH="106" HEIGHT="49"/><SP/><String CONTENT="wurde" HPOS="414" VPOS="298" WIDTH="134" HEIGHT="49"/><SP/><String CONTENT="die" HPOS="562" VPOS="298" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Brücke" HPOS="641" VPOS="298" WIDTH="151" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="363" WIDTH="692" HEIGHT="49"><String CONTENT="eingeweiht." HPOS="130" VPOS="363" WIDTH="248" HEIGHT="49"/><SP/><String CONTENT="Sie" HPOS="391" VPOS="363" WIDTH="67" HEIGHT="49"/><SP/><String CONTENT="ist" HPOS="472" VPOS="363" WIDTH="51" HEIGHT="49"/><SP/><String CONTENT="so" HPOS="537" VPOS="363" WIDTH="46" HEIGHT="49"/><SP/><String CONTENT="hoch," HPOS="597" VPOS="363" WIDTH="116" HEIGHT="49"/><SP/><String CONTENT="dass" HPOS="727" VPOS="363" WIDTH="95" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="428" WIDTH="678" HEIGHT="49"><String CONTENT="weder" HPOS="130" VPOS="428" WIDTH="132" HEIGHT="49"/><SP/><String CONTENT="Wasser" HPOS="275" VPOS="428" WIDTH="152" HEIGHT="49"/><SP/><String CONTENT="noch" HPOS="441" VPOS="428" WIDTH="102" HEIGHT="49"/><SP/><String CONTENT="Nebel" HPOS="558" VPOS="428" WIDTH="126" HEIGHT="49"/><SP/><String CONTENT="sie" HPOS="698" VPOS="428" WIDTH="59" HEIGHT="49"/><SP/><String CONTENT="je" HPOS="771" VPOS="428" WIDTH="37" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="493" WIDTH="708" HEIGHT="49"><String CONTENT="erreicht" HPOS="130" VPOS="493" WIDTH="170" HEIGHT="49"/><SP/><String CONTENT="haben," HPOS="314" VPOS="493" WIDTH="144" HEIGHT="49"/><SP/><String CONTENT="und" HPOS="471" VPOS="493" WIDTH="80" HEIGHT="49"/><SP/><String CONTENT="so" HPOS="566" VPOS="493" WIDTH="46" HEIGHT="49"/><SP/><String CONTENT="steil," HPOS="626" VPOS="493" WIDTH="103" HEIGHT="49"/><SP/><String CONTENT="dass" HPOS="743" VPOS="493" WIDTH="95" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="558" WIDTH="577" HEIGHT="49"><String CONTENT="man" HPOS="130" VPOS="558" WIDTH="91" HEIGHT="49"/><SP/><String CONTENT="lieber" HPOS="235" VPOS="558" WIDTH="123" HEIGHT="49"/><SP/><String CONTENT="die" HPOS="372" VPOS="558" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Furt" HPOS="450" VPOS="558" WIDTH="93" HEIGHT="49"/><SP/><String CONTENT="nimmt." HPOS="557" VPOS="558" WIDTH="150" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
