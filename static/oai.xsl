<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets a person click through OAI-PMH answers, in browsers that still apply XSLT. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:oai="http://www.openarchives.org/OAI/2.0/" exclude-result-prefixes="oai">
  <xsl:output method="html" encoding="UTF-8" doctype-system="about:legacy-compat"/>
  <xsl:variable name="base" select="substring(/*/oai:request, 1, string-length(/*/oai:request) - 4)"/>
  <xsl:variable name="root" select="concat($base, substring('/', 1, number(substring($base, string-length($base)) != '/')))"/>
  <xsl:variable name="prefix" select="concat(/*/oai:request/@metadataPrefix, substring('oai_dc', 1, 6 * not(/*/oai:request/@metadataPrefix)))"/>

  <xsl:template match="/oai:OAI-PMH">
    <html lang="en">
      <head>
        <meta name="viewport" content="width=device-width, initial-scale=1"/>
        <title>OAI-PMH <xsl:value-of select="oai:request/@verb"/></title>
        <link rel="stylesheet" href="{$root}static/site.css"/>
      </head>
      <body class="staff">
        <header class="masthead">
          <a class="owner" href="{$root}"><img src="{$root}logo" alt=""/><span>OAI-PMH 2.0</span></a>
        </header>
        <main>
          <h1><xsl:value-of select="concat(oai:request/@verb, substring('OAI-PMH', 1, 7 * not(oai:request/@verb)))"/></h1>
          <p class="buttons">
            <a class="button" href="?verb=Identify">Identify</a>
            <a class="button" href="?verb=ListMetadataFormats">Formats</a>
            <a class="button" href="?verb=ListSets">Sets</a>
            <a class="button" href="?verb=ListIdentifiers&amp;metadataPrefix={$prefix}">Identifiers</a>
            <a class="button" href="?verb=ListRecords&amp;metadataPrefix={$prefix}">Records</a>
          </p>
          <p class="note">Answered <xsl:value-of select="oai:responseDate"/>. The page source is what harvesters get.</p>
          <xsl:apply-templates select="oai:error | */*"/>
        </main>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="oai:error">
    <p class="access"><strong><xsl:value-of select="@code"/></strong>: <xsl:value-of select="."/></p>
  </xsl:template>

  <xsl:template match="oai:Identify/*">
    <p class="row"><span class="note"><xsl:value-of select="local-name()"/></span><span><xsl:value-of select="."/></span></p>
  </xsl:template>

  <xsl:template match="oai:metadataFormat">
    <p class="row">
      <a href="?verb=ListRecords&amp;metadataPrefix={oai:metadataPrefix}"><xsl:value-of select="oai:metadataPrefix"/></a>
      <span><xsl:value-of select="oai:metadataNamespace"/></span>
    </p>
  </xsl:template>

  <xsl:template match="oai:set">
    <p class="row">
      <a href="?verb=ListIdentifiers&amp;metadataPrefix=oai_dc&amp;set={oai:setSpec}"><xsl:value-of select="oai:setSpec"/></a>
      <span><xsl:value-of select="oai:setName"/></span>
    </p>
  </xsl:template>

  <xsl:template match="oai:header">
    <p class="row">
      <span><xsl:value-of select="oai:datestamp"/></span>
      <span>
        <a href="?verb=GetRecord&amp;metadataPrefix={$prefix}&amp;identifier={oai:identifier}"><xsl:value-of select="oai:identifier"/></a>
        <xsl:for-each select="@status | oai:setSpec"><xsl:text> </xsl:text><span class="note"><xsl:value-of select="."/></span></xsl:for-each>
      </span>
    </p>
  </xsl:template>

  <xsl:template match="oai:metadata">
    <details>
      <xsl:if test="/*/oai:GetRecord"><xsl:attribute name="open"/></xsl:if>
      <summary>Record</summary>
      <pre><xsl:apply-templates select="*" mode="outline"/></pre>
    </details>
  </xsl:template>

  <xsl:template match="*" mode="outline">
    <xsl:value-of select="concat(substring('                              ', 1, 2 * (count(ancestor::*) - 4)), name())"/>
    <xsl:for-each select="@*[local-name() != 'schemaLocation']"><xsl:value-of select="concat(' ', name(), '=', .)"/></xsl:for-each>
    <xsl:if test="not(*) and normalize-space()">: <strong><xsl:value-of select="."/></strong></xsl:if>
    <xsl:text>&#10;</xsl:text>
    <xsl:apply-templates select="*" mode="outline"/>
  </xsl:template>

  <xsl:template match="oai:resumptionToken[text()]">
    <p class="buttons"><a class="button primary" href="?verb={/*/oai:request/@verb}&amp;resumptionToken={.}">Next page</a></p>
  </xsl:template>
</xsl:stylesheet>
