param name string
param location string = resourceGroup().location
param appPrincipalId string
param uploadRetentionDays int

var containers = ['inbox', 'models', 'staging']
var queues = ['ingest', 'fit', 'pair', 'train', 'background', 'ingest-poison', 'fit-poison', 'pair-poison', 'train-poison', 'background-poison']
var tables = ['access', 'audit', 'cohorts', 'directory', 'events', 'fleet', 'notifications', 'planned', 'uploads', 'weather', 'work']

// The Functions host and the blob trigger need the first two; the app's own data needs all three.
var roles = [
  'b7e6dc6d-f1e8-4753-8033-0f276bb0955b' // Storage Blob Data Owner
  '974c5e8b-45b9-4653-ba55-5f855dd0fb88' // Storage Queue Data Contributor
  '0a9a7e1f-b9d0-4cc4-a60d-0319b160aaa3' // Storage Table Data Contributor
]

resource account 'Microsoft.Storage/storageAccounts@2025-01-01' = {
  name: name
  location: location
  kind: 'StorageV2'
  sku: { name: 'Standard_LRS' }
  properties: {
    allowSharedKeyAccess: false
    allowBlobPublicAccess: false
    defaultToOAuthAuthentication: true
    supportsHttpsTrafficOnly: true
    minimumTlsVersion: 'TLS1_2'
  }

  resource blobService 'blobServices' = {
    name: 'default'
    resource container 'containers' = [for each in containers: { name: each }]
    resource packages 'containers' = { name: 'packages' }
  }

  resource queueService 'queueServices' = {
    name: 'default'
    resource queue 'queues' = [for each in queues: { name: each }]
  }

  resource tableService 'tableServices' = {
    name: 'default'
    resource table 'tables' = [for each in tables: { name: each }]
  }

  // Raw uploads hold personal data that deleting a meter does not reach.
  resource retention 'managementPolicies' = {
    name: 'default'
    properties: {
      policy: {
        rules: [
          {
            name: 'rawUploads'
            type: 'Lifecycle'
            definition: {
              filters: { blobTypes: ['blockBlob'], prefixMatch: ['inbox/'] }
              actions: {
                baseBlob: { delete: { daysAfterModificationGreaterThan: uploadRetentionDays } }
                snapshot: { delete: { daysAfterCreationGreaterThan: uploadRetentionDays } }
              }
            }
          }
        ]
      }
    }
  }
}

resource access 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for role in roles: {
    name: guid(account.id, appPrincipalId, role)
    scope: account
    properties: {
      principalId: appPrincipalId
      principalType: 'ServicePrincipal'
      roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', role)
    }
  }
]

output name string = account.name
output packagesUrl string = '${account.properties.primaryEndpoints.blob}${account::blobService::packages.name}'
output endpoints { blob: string, queue: string, table: string } = {
  blob: account.properties.primaryEndpoints.blob
  queue: account.properties.primaryEndpoints.queue
  table: account.properties.primaryEndpoints.table
}
