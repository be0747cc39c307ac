// Soft delete holds for a whole account, and bills for every blob that is deleted or overwritten. What runs write
// and delete in bulk, work/scratch/ and work/cache/, therefore has an account of its own, without it.
param name string
param location string
param tags object

resource account 'Microsoft.Storage/storageAccounts@2023-05-01' = {
  // checkov:skip=CKV_AZURE_35:The app has no virtual network. Every request needs an Entra token.
  // checkov:skip=CKV_AZURE_206:A run can make all of this again.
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
      enabled: false
    }
    containerDeleteRetentionPolicy: {
      enabled: false
    }
  }
}

resource container 'Microsoft.Storage/storageAccounts/blobServices/containers@2023-05-01' = {
  parent: blobs
  name: 'work'
  properties: {
    publicAccess: 'None'
  }
}

// A run tidies up after itself; this takes what a crash or a retired pipeline leaves.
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

output name string = account.name
