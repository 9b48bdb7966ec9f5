<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented work, made as a sample for metsgate. -->
<fileMap>
  <file name="tidenkalender/index.html">
    <filesize>11302</filesize>
  </file>
  <file name="tidenkalender/ebbe.html">
    <filesize>5920</filesize>
  </file>
  <file name="tidenkalender/flut.html">
    <filesize>13914</filesize>
  </file>
  <file name="tidenkalender/notizen/gezeiten.txt">
    <filesize>22</filesize>
  </file>
  <file name="liesmich.txt">
    <filesize>21</filesize>
  </file>
</fileMap>
