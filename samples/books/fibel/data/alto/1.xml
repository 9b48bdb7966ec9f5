<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
  </Description>
  <Layout>
    <Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500">
      <PrintSpace HPOS="239" VPOS="507" WIDTH="620" HEIGHT="369">
        <TextBlock ID="b" HPOS="239" VPOS="507" WIDTH="620" HEIGHT="369">
          <TextLine ID="l1" HPOS="239" VPOS="507" WIDTH="620" HEIGHT="89">
            <String CONTENT="Kleine" HPOS="239" VPOS="507" WIDTH="244" HEIGHT="89"/>
            <SP HPOS="483" VPOS="507" WIDTH="25"/>
            <String CONTENT="Fibel" HPOS="508" VPOS="507" WIDTH="194" HEIGHT="89"/>
            <SP HPOS="702" VPOS="507" WIDTH="25"/>
            <String CONTENT="des" HPOS="727" VPOS="507" WIDTH="132" HEIGHT="89"/>
          </TextLine>
          <TextLine ID="l2" HPOS="415" VPOS="599" WIDTH="268" HEIGHT="89">
            <String CONTENT="Nebels" HPOS="415" VPOS="599" WIDTH="268" HEIGHT="89"/>
          </TextLine>
          <TextLine ID="l3" HPOS="262" VPOS="751" WIDTH="574" HEIGHT="51">
            <String CONTENT="Eine" HPOS="262" VPOS="751" WIDTH="100" HEIGHT="51"/>
            <SP HPOS="362" VPOS="751" WIDTH="15"/>
            <String CONTENT="erfundene" HPOS="377" VPOS="751" WIDTH="228" HEIGHT="51"/>
            <SP HPOS="605" VPOS="751" WIDTH="15"/>
            <String CONTENT="Anleitung" HPOS="620" VPOS="751" WIDTH="216" HEIGHT="51"/>
          </TextLine>
          <TextLine ID="l4" HPOS="352" VPOS="825" WIDTH="394" HEIGHT="51">
            <String CONTENT="in" HPOS="352" VPOS="825" WIDTH="42" HEIGHT="51"/>
            <SP HPOS="394" VPOS="825" WIDTH="15"/>
            <String CONTENT="zwei" HPOS="409" VPOS="825" WIDTH="100" HEIGHT="51"/>
            <SP HPOS="509" VPOS="825" WIDTH="15"/>
            <String CONTENT="Lektionen" HPOS="524" VPOS="825" WIDTH="222" HEIGHT="51"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
