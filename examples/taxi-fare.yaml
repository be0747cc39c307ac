# What will a taxi ride cost, given only what is known at pickup?
prepare:
  - derive:
      traffic: CASE WHEN hour(pickupTime) IN (7, 8, 9, 16, 17, 18) THEN 'rush hour' ELSE 'off-peak' END
stages:
  - RFormula: { formula: fare ~ directMiles + pickupArea + traffic + passengers }
  - LinearRegression: {}
charts:
  - scatter: { x: directMiles, y: fare, title: Fare against distance as the crow flies }
  - box: { column: fare, by: pickupArea, title: Fares by pickup area }
