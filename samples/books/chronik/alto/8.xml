<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="8" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="130" VPOS="170" WIDTH="835" HEIGHT="309">
      <TextLine HPOS="130" VPOS="170" WIDTH="833" HEIGHT="49"><String CONTENT="Nach" HPOS="130" VPOS="170" WIDTH="112" HEIGHT="49"/><SP/><String CONTENT="einer" HPOS="255" VPOS="170" WIDTH="110" HEIGHT="49"/><SP/><String CONTENT="Woche" HPOS="379" VPOS="170" WIDTH="141" HEIGHT="49"/><SP/><String CONTENT="lag" HPOS="533" VPOS="170" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="der" HPOS="612" VPOS="170" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="Bach" HPOS="697" VPOS="170" WIDTH="106" HEIGHT="49"/><SP/><String CONTENT="wieder" HPOS="817" VPOS="170" WIDTH="146" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="235" WIDTH="814" HEIGHT="49"><String CONTENT="in" HPOS="130" VPOS="235" WIDTH="40" HEIGHT="49"/><SP/><String CONTENT="seinem" HPOS="183" VPOS="235" WIDTH="151" HEIGHT="49"/><SP/><String CONTENT="Bett." HPOS="348" VPOS="235" WIDTH="102" HEIGHT="49"/><SP/><String CONTENT="Im" HPOS="464" VPOS="235" WIDTH="56" HEIGHT="49"/><SP/><String CONTENT="Schlamm" HPOS="534" VPOS="235" WIDTH="197" HEIGHT="49"/><SP/><String CONTENT="fand" HPOS="745" VPOS="235" WIDTH="94" HEIGHT="49"/><SP/><String CONTENT="man" HPOS="853" VPOS="235" WIDTH="91" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="300" WIDTH="766" HEIGHT="49"><String CONTENT="eine" HPOS="130" VPOS="300" WIDTH="90" HEIGHT="49"/><SP/><String CONTENT="Kirchenbank," HPOS="233" VPOS="300" WIDTH="285" HEIGHT="49"/><SP/><String CONTENT="zwei" HPOS="532" VPOS="300" WIDTH="96" HEIGHT="49"/><SP/><String CONTENT="linke" HPOS="641" VPOS="300" WIDTH="104" HEIGHT="49"/><SP/><String CONTENT="Stiefel" HPOS="759" VPOS="300" WIDTH="137" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="365" WIDTH="835" HEIGHT="49"><String CONTENT="und" HPOS="130" VPOS="365" WIDTH="80" HEIGHT="49"/><SP/><String CONTENT="den" HPOS="224" VPOS="365" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Entwurf" HPOS="316" VPOS="365" WIDTH="173" HEIGHT="49"/><SP/><String CONTENT="einer" HPOS="503" VPOS="365" WIDTH="110" HEIGHT="49"/><SP/><String CONTENT="Rede" HPOS="626" VPOS="365" WIDTH="108" HEIGHT="49"/><SP/><String CONTENT="gegen" HPOS="748" VPOS="365" WIDTH="130" HEIGHT="49"/><SP/><String CONTENT="das" HPOS="892" VPOS="365" WIDTH="73" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="430" WIDTH="270" HEIGHT="49"><String CONTENT="Hochwasser." HPOS="130" VPOS="430" WIDTH="270" HEIGHT="49"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="130" VPOS="540" WIDTH="762" HEIGHT="114">
      <TextLine HPOS="130" VPOS="540" WIDTH="762" HEIGHT="49"><String CONTENT="Die" HPOS="130" VPOS="540" WIDTH="71" HEIGHT="49"/><SP/><String CONTENT="Rede" HPOS="215" VPOS="540" WIDTH="108" HEIGHT="49"/><SP/><String CONTENT="wurde" HPOS="336" VPOS="540" WIDTH="134" HEIGHT="49"/><SP/><String CONTENT="am" HPOS="485" VPOS="540" WIDTH="64" HEIGHT="49"/><SP/><String CONTENT="Sonntag" HPOS="563" VPOS="540" WIDTH="176" HEIGHT="49"/><SP/><String CONTENT="darauf" HPOS="753" VPOS="540" WIDTH="139" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="605" WIDTH="199" HEIGHT="49"><String CONTENT="gehalten." HPOS="130" VPOS="605" WIDTH="199" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
