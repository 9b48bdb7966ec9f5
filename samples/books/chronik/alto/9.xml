<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description><MeasurementUnit>pixel</MeasurementUnit></Description>
  <Layout><Page ID="p" PHYSICAL_IMG_NR="9" WIDTH="1100" HEIGHT="1500"><PrintSpace>
    <TextBlock ID="b0" HPOS="209" VPOS="170" WIDTH="681" HEIGHT="63">
      <TextLine HPOS="209" VPOS="170" WIDTH="681" HEIGHT="63"><String CONTENT="Aus" HPOS="209" VPOS="170" WIDTH="101" HEIGHT="63"/><SP/><String CONTENT="den" HPOS="328" VPOS="170" WIDTH="101" HEIGHT="63"/><SP/><String CONTENT="Akten" HPOS="446" VPOS="170" WIDTH="160" HEIGHT="63"/><SP/><String CONTENT="des" HPOS="623" VPOS="170" WIDTH="94" HEIGHT="63"/><SP/><String CONTENT="Rates" HPOS="735" VPOS="170" WIDTH="155" HEIGHT="63"/></TextLine>
    </TextBlock>
    <TextBlock ID="b1" HPOS="130" VPOS="298" WIDTH="769" HEIGHT="244">
      <TextLine HPOS="130" VPOS="298" WIDTH="764" HEIGHT="49"><String CONTENT="Der" HPOS="130" VPOS="298" WIDTH="78" HEIGHT="49"/><SP/><String CONTENT="Rat" HPOS="221" VPOS="298" WIDTH="74" HEIGHT="49"/><SP/><String CONTENT="beriet" HPOS="309" VPOS="298" WIDTH="127" HEIGHT="49"/><SP/><String CONTENT="in" HPOS="450" VPOS="298" WIDTH="40" HEIGHT="49"/><SP/><String CONTENT="geheimer" HPOS="503" VPOS="298" WIDTH="201" HEIGHT="49"/><SP/><String CONTENT="Sitzung," HPOS="719" VPOS="298" WIDTH="175" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="363" WIDTH="706" HEIGHT="49"><String CONTENT="wem" HPOS="130" VPOS="363" WIDTH="100" HEIGHT="49"/><SP/><String CONTENT="die" HPOS="243" VPOS="363" WIDTH="65" HEIGHT="49"/><SP/><String CONTENT="Tür" HPOS="322" VPOS="363" WIDTH="75" HEIGHT="49"/><SP/><String CONTENT="des" HPOS="411" VPOS="363" WIDTH="73" HEIGHT="49"/><SP/><String CONTENT="Müllers" HPOS="497" VPOS="363" WIDTH="163" HEIGHT="49"/><SP/><String CONTENT="gehöre," HPOS="674" VPOS="363" WIDTH="162" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="428" WIDTH="769" HEIGHT="49"><String CONTENT="nachdem" HPOS="130" VPOS="428" WIDTH="194" HEIGHT="49"/><SP/><String CONTENT="sie" HPOS="337" VPOS="428" WIDTH="59" HEIGHT="49"/><SP/><String CONTENT="im" HPOS="410" VPOS="428" WIDTH="53" HEIGHT="49"/><SP/><String CONTENT="Garten" HPOS="477" VPOS="428" WIDTH="147" HEIGHT="49"/><SP/><String CONTENT="des" HPOS="638" VPOS="428" WIDTH="73" HEIGHT="49"/><SP/><String CONTENT="Pfarrers" HPOS="724" VPOS="428" WIDTH="175" HEIGHT="49"/></TextLine>
      <TextLine HPOS="130" VPOS="493" WIDTH="288" HEIGHT="49"><String CONTENT="gelandet" HPOS="130" VPOS="493" WIDTH="185" HEIGHT="49"/><SP/><String CONTENT="war." HPOS="329" VPOS="493" WIDTH="89" HEIGHT="49"/></TextLine>
    </TextBlock>
  </PrintSpace></Page></Layout>
</alto>
