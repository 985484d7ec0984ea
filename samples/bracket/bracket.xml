<?xml version="1.0" encoding="UTF-8"?>
<FeatureHistory version="1" name="Bracket">
  <Feature name="Base" sign="additive" solid="base.step" />
  <Feature name="Recess" sign="subtractive" kind="pocket" solid="recess.step" />
  <Feature name="Hub" sign="additive" kind="boss" solid="hub.step" />
  <Feature name="Bore" sign="subtractive" kind="through hole" solid="bore.step" />
  <Feature name="Wall" sign="additive" kind="rib" solid="wall.step" />
  <Feature name="Pads" sign="additive" kind="boss" solid="pads.step" />
  <Feature name="Bolt holes" sign="subtractive" kind="through hole" solid="bolt-holes.step" />
</FeatureHistory>
