site:
  name: Simulated plant
  timezone: UTC
  latitude: 45
  longitude: 0
modules:
  m1:
    voc: 40.6
    isc: 10.1
    vmp: 33.4
    imp: 9.55
    cells: 60
    iscTempCoeff: 0.05
    vocTempCoeff: -0.29
strings:
  s1:
    module: m1
    series: 20
    parallel: 1
  s2:
    module: m1
    series: 20
    parallel: 1
  s3:
    module: m1
    series: 20
    parallel: 1
  s4:
    module: m1
    series: 20
    parallel: 1
