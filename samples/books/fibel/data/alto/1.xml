<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
  <Description>
    <MeasurementUnit>pixel</MeasurementUnit>
  </Description>
  <Layout>
    <Page ID="p" PHYSICAL_IMG_NR="1" WIDTH="1100" HEIGHT="1500">
      <PrintSpace>
        <TextBlock ID="b">
          <TextLine>
            <String CONTENT="Kleine" HPOS="239" VPOS="507" WIDTH="244" HEIGHT="89"/>
            <String CONTENT="Fibel" HPOS="508" VPOS="507" WIDTH="194" HEIGHT="89"/>
            <String CONTENT="des" HPOS="727" VPOS="507" WIDTH="132" HEIGHT="89"/>
            <String CONTENT="Nebels" HPOS="415" VPOS="599" WIDTH="268" HEIGHT="89"/>
          </TextLine>
          <TextLine>
            <String CONTENT="Eine" HPOS="262" VPOS="751" WIDTH="100" HEIGHT="51"/>
            <String CONTENT="erfundene" HPOS="377" VPOS="751" WIDTH="228" HEIGHT="51"/>
            <String CONTENT="Anleitung" HPOS="620" VPOS="751" WIDTH="216" HEIGHT="51"/>
          </TextLine>
          <TextLine>
            <String CONTENT="in" HPOS="352" VPOS="825" WIDTH="42" HEIGHT="51"/>
            <String CONTENT="zwei" HPOS="409" VPOS="825" WIDTH="100" HEIGHT="51"/>
            <String CONTENT="Lektionen" HPOS="524" VPOS="825" WIDTH="222" HEIGHT="51"/>
          </TextLine>
        </TextBlock>
      </PrintSpace>
    </Page>
  </Layout>
</alto>
