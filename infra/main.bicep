targetScope = 'subscription'

@description('Names the resource group, and makes the other names unique.')
@minLength(1)
@maxLength(64)
param environmentName string

@description('A region that offers Flex Consumption.')
param location string

@description('The first admin key. It is kept in Key Vault, from where the app reads it.')
@secure()
@minLength(15)
param adminKey string

@description('The object id of whoever deploys, who may then read the admin key. Empty for nobody.')
param deployerId string = ''

@description('Where alerts are sent. Without it they show only in Azure Monitor.')
param alertEmail string = ''

@description('The sites whose pages may call the API, separated by commas.')
param corsOrigins string = ''

@description('The days after which a raw upload is deleted. Its readings stay.')
@minValue(1)
param uploadRetentionDays int = 30

@description('The most instances that each group of functions scales to.')
@minValue(1)
@maxValue(1000)
param maximumInstances int = 40

@description('The most that logs, traces and metrics may take in a day.')
@minValue(1)
param dailyLogGigabytes int = 1

@description('Whether to make an Event Grid topic, and send notifications to it.')
param notificationTopic bool = false

@description('The OpenID Connect issuer whose bearer tokens are accepted. Empty leaves sign-in off.')
param tokenIssuer string = ''

@description('The audience that those tokens must be for.')
param tokenAudience string = ''

@description('Further app settings, such as { LoadForecast__Model: \'lasso\' }.')
param settings { *: string } = {}

var suffix = uniqueString(subscription().id, environmentName, location)

resource group 'Microsoft.Resources/resourceGroups@2025-04-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: { 'azd-env-name': environmentName }
}

module identity 'modules/identity.bicep' = {
  scope: group
  params: { name: 'id-${suffix}' }
}

module storage 'modules/storage.bicep' = {
  scope: group
  params: {
    name: 'st${suffix}'
    appPrincipalId: identity.outputs.principalId
    uploadRetentionDays: uploadRetentionDays
  }
}

module vault 'modules/vault.bicep' = {
  scope: group
  params: {
    name: 'kv-${suffix}'
    adminKey: adminKey
    appPrincipalId: identity.outputs.principalId
    deployerId: deployerId
  }
}

module monitoring 'modules/monitoring.bicep' = {
  scope: group
  params: { suffix: suffix, alertEmail: alertEmail, dailyLogGigabytes: dailyLogGigabytes }
}

module topic 'modules/topic.bicep' = if (notificationTopic) {
  scope: group
  params: { name: 'evgt-notifications-${suffix}', appPrincipalId: identity.outputs.principalId }
}

module app 'modules/app.bicep' = {
  scope: group
  params: {
    suffix: suffix
    identityId: identity.outputs.id
    identityClientId: identity.outputs.clientId
    endpoints: storage.outputs.endpoints
    packagesUrl: storage.outputs.packagesUrl
    adminKeyUrl: vault.outputs.adminKeyUrl
    insightsConnection: monitoring.outputs.connection
    corsOrigins: filter(map(split(corsOrigins, ','), origin => trim(origin)), origin => !empty(origin))
    maximumInstances: maximumInstances
    settings: {
      ...(notificationTopic ? { LoadForecast__NotificationTopic: topic!.outputs.endpoint } : {})
      ...(empty(tokenIssuer) ? {} : { LoadForecast__TokenIssuer: tokenIssuer, LoadForecast__TokenAudience: tokenAudience })
      ...settings
    }
  }
}

output AZURE_RESOURCE_GROUP string = group.name
output AZURE_FUNCTION_APP_NAME string = app.outputs.name
output AZURE_STORAGE_ACCOUNT_NAME string = storage.outputs.name
output AZURE_KEY_VAULT_NAME string = vault.outputs.name
output LOADFORECAST_URL string = app.outputs.url
