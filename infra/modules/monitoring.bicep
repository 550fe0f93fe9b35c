param suffix string
param location string = resourceGroup().location
param alertEmail string
param dailyLogGigabytes int

// The timer records each gauge at least every five minutes.
var aboveZeroThroughout = { metricMeasureColumn: 'value', timeAggregation: 'Minimum', operator: 'GreaterThan', threshold: 0 }
var neverRecorded = { timeAggregation: 'Count', operator: 'LessThan', threshold: 1 }

var alerts = [
  {
    name: 'poison'
    description: 'Work has failed for the last time. GET status gives the reason, and POST retries tries again.'
    metric: 'loadforecast.queue.poisoned'
    window: 'PT15M'
    test: aboveZeroThroughout
    severity: 1
  }
  {
    name: 'backlog'
    description: 'Uploads or forecasts have been pending for an hour without a break.'
    metric: 'loadforecast.work.pending'
    window: 'PT1H'
    test: aboveZeroThroughout
    severity: 2
  }
  {
    name: 'silence'
    description: 'The timer has recorded nothing for half an hour: the app is down, or the daily cap on logs is reached.'
    metric: 'loadforecast.work.pending'
    window: 'PT30M'
    test: neverRecorded
    severity: 1
  }
]

resource workspace 'Microsoft.OperationalInsights/workspaces@2025-02-01' = {
  name: 'log-${suffix}'
  location: location
  properties: {
    sku: { name: 'PerGB2018' }
    retentionInDays: 30
    workspaceCapping: { dailyQuotaGb: dailyLogGigabytes }
  }
}

resource insights 'Microsoft.Insights/components@2020-02-02' = {
  name: 'appi-${suffix}'
  location: location
  kind: 'web'
  properties: { Application_Type: 'web', WorkspaceResourceId: workspace.id }
}

resource operators 'Microsoft.Insights/actionGroups@2023-01-01' = {
  name: 'ag-${suffix}'
  location: 'global'
  properties: {
    groupShortName: 'LoadForecast'
    enabled: true
    emailReceivers: empty(alertEmail) ? [] : [{ name: 'operator', emailAddress: alertEmail }]
  }
}

resource rules 'Microsoft.Insights/scheduledQueryRules@2023-12-01' = [
  for alert in alerts: {
    name: '${alert.name}-${suffix}'
    location: location
    properties: {
      description: alert.description
      enabled: true
      severity: alert.severity
      scopes: [insights.id]
      evaluationFrequency: 'PT15M'
      windowSize: alert.window
      autoMitigate: true
      criteria: {
        allOf: [{ query: 'customMetrics | where name == "${alert.metric}"', ...alert.test }]
      }
      actions: { actionGroups: [operators.id] }
    }
  }
]

output connection string = insights.properties.ConnectionString
