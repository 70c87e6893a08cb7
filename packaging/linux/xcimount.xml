<?xml version="1.0" encoding="UTF-8"?>
<!-- Emulators register the same type names, so their entries and ours are offered side by side. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-nx-xci">
    <comment>Nintendo Switch gamecard image</comment>
    <generic-icon name="media-flash"/>
    <glob pattern="*.xci"/>
    <glob pattern="*.xc0"/>
    <glob pattern="*.xci.00"/>
  </mime-type>
  <mime-type type="application/x-nx-xcz">
    <comment>Compressed Nintendo Switch gamecard image</comment>
    <generic-icon name="media-flash"/>
    <glob pattern="*.xcz"/>
  </mime-type>
  <mime-type type="application/x-nx-nsp">
    <comment>Nintendo Switch package</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.nsp"/>
    <glob pattern="*.ns0"/>
    <glob pattern="*.nsp.00"/>
  </mime-type>
  <mime-type type="application/x-nx-nsz">
    <comment>Compressed Nintendo Switch package</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.nsz"/>
  </mime-type>
  <mime-type type="application/x-nx-nca">
    <comment>Nintendo Switch content archive</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.nca"/>
  </mime-type>
  <mime-type type="application/x-nx-ncz">
    <comment>Compressed Nintendo Switch content archive</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.ncz"/>
  </mime-type>
</mime-info>
