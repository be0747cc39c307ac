param name string
param location string
param tags object
param softDeleteDays int = 7

@description('Empty for no access.')
param deployerId string

var appContainers = [
  'pipelines'
  'data'
  'models'
  'score'
  'predictions'
  'work'
]
var privateContainers = [
  'deployments'
  'dead-letters'
]
var blobDataContributor = subscriptionResourceId('Microsoft.Authorization/roleDefinitions', 'ba92f5b4-2d11-453d-a403-e96b0029c9fe')

resource account 'Microsoft.Storage/storageAccounts@2023-05-01' = {
  // checkov:skip=CKV_AZURE_35:People upload from anywhere, and the app has no virtual network. Every request needs an Entra token.
  // checkov:skip=CKV_AZURE_206:Not every region has zones, and copies abroad are for the owner of the data to choose.
  name: name
  location: location
  tags: tags
  kind: 'StorageV2'
  sku: {
    name: 'Standard_LRS'
  }
  properties: {
    allowSharedKeyAccess: false
    allowBlobPublicAccess: false
    allowCrossTenantReplication: false
    defaultToOAuthAuthentication: true
    supportsHttpsTrafficOnly: true
    minimumTlsVersion: 'TLS1_2'
  }
}

resource blobs 'Microsoft.Storage/storageAccounts/blobServices@2023-05-01' = {
  parent: account
  name: 'default'
  properties: {
    lastAccessTimeTrackingPolicy: {
      enable: true
    }
    deleteRetentionPolicy: {
      enabled: true
      days: softDeleteDays
    }
    containerDeleteRetentionPolicy: {
      enabled: true
      days: softDeleteDays
    }
  }
}

resource containers 'Microsoft.Storage/storageAccounts/blobServices/containers@2023-05-01' = [for container in concat(appContainers, privateContainers): {
  parent: blobs
  name: container
  properties: {
    publicAccess: 'None'
  }
}]

// For the work blobs of a deployment that began with this account alone.
resource lifecycle 'Microsoft.Storage/storageAccounts/managementPolicies@2023-05-01' = {
  parent: account
  name: 'default'
  properties: {
    policy: loadJsonContent('lifecycle.json')
  }
  // A rule by last access is refused until tracking is on.
  dependsOn: [
    blobs
  ]
}

// By container, since the account also holds the app's code and its function keys.
resource deployerRoles 'Microsoft.Authorization/roleAssignments@2022-04-01' = [for (container, index) in appContainers: if (!empty(deployerId)) {
  scope: containers[index]
  name: guid(account.id, container, deployerId, blobDataContributor)
  properties: {
    principalId: deployerId
    roleDefinitionId: blobDataContributor
  }
}]

resource topic 'Microsoft.EventGrid/systemTopics@2022-06-15' = {
  name: name
  location: location
  tags: tags
  identity: {
    type: 'SystemAssigned'
  }
  properties: {
    source: account.id
    topicType: 'Microsoft.Storage.StorageAccounts'
  }
}

// With shared keys off, Event Grid writes dead letters as the topic.
resource deadLetterRole 'Microsoft.Authorization/roleAssignments@2022-04-01' = {
  scope: account
  name: guid(account.id, topic.id, blobDataContributor)
  properties: {
    principalId: topic.identity.principalId
    principalType: 'ServicePrincipal'
    roleDefinitionId: blobDataContributor
  }
}

output name string = account.name
output id string = account.id
output topicId string = topic.id
